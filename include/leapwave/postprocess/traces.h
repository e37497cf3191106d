#pragma once

#include <leapwave/output/console.h>
#include <leapwave/output/misfits.h>
#include <leapwave/postprocess/result_files.h>

namespace leapwave {

/// This observer samples the receivers at every step, and keeps the traces in memory.
class TraceRecorder : public Observer {
public:
  /// Only rank 0 has the rows, and no header.
  const output::Traces &steps() const { return table; }

  void on_step(const Moment &moment) override;
  void on_save() override;
  void on_return(bool to_the_start) override;
  void on_checkpoint(const Solutions *, const Clock &, const NamedNumbers &) override { flush(); }
  void on_stop(const Clock &) override { flush(); }

protected:
  /// Takes whole rows of the run's own solution and of its companion.
  virtual void add(const std::vector<double> &own, const std::vector<double> &of_companion);

private:
  void flush();

  /// These hold this rank's shares of the last rows, which are summed many at a time.
  std::vector<double> rows, companion_rows;
  output::Traces table;
  std::size_t saved_size = 0;
};

/// This one writes the traces to the output directory instead, with the companion's misfits.
class TraceFiles final : public TraceRecorder {
public:
  /// The summary's misfit leaves out the marked receivers.
  TraceFiles(ResultFiles &files, bool has_misfits, std::vector<bool> left_out, Console &console)
      : files(files), has_misfits(has_misfits), left_out(std::move(left_out)), console(console) {}

  void on_stop(const Clock &clock) override;
  void on_summary(Summary &summary) override;

private:
  void add(const std::vector<double> &own, const std::vector<double> &of_companion) override;

  ResultFiles &files;
  bool has_misfits;
  std::vector<bool> left_out;
  Console &console;
};

} // namespace leapwave

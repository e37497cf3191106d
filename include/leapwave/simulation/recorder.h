#pragma once

#include <leapwave/output/console.h>
#include <leapwave/simulation/maps.h>
#include <leapwave/simulation/progress.h>
#include <leapwave/simulation/solution.h>

namespace leapwave {

/// Hands a run's traces, snapshots, checkpoints and summary to its output directory. Collective.
class Recorder {
public:
  /// The summary takes its warnings from the console, and counts the time from `started` on.
  Recorder(const Model &model, Console &console, std::optional<ResultsMark> resume_at,
           double started);

  void add_history(const HistoryRow &row) { results.add_history(row); }
  /// To the traces and the maps.
  void add_step(const Solutions &solutions, const Clock &clock);
  /// Those that the checkpoint of this step left. `is_extended` if the run had ended there.
  void restore_maps(const Solutions &solutions, const Clock &clock, bool is_extended);

  bool snapshot_is_due(const Progress &progress) const;
  void add_snapshot(Solution &solution, const Instant &now, Progress &progress);

  Summary write_summary(Progress &progress, const std::string &status,
                        const std::string &message = {});
  /// `solutions` is null if the run has not begun.
  void write_checkpoint(const Solutions *solutions, Progress &progress);

  /// All that has been recorded at one moment.
  struct Mark {
    ResultsMark of_files;
    /// Empty at the start.
    MapSums of_maps{};
  };
  Mark mark();
  void rewind(const Mark &mark);

private:
  ResultsMark mark_of_files();
  void flush_traces();
  void count_time(Progress &progress);

  const Model &model;
  const Parameters &parameters;
  Console &console;
  const SurveyLayout layout;
  std::optional<Maps> maps;
  Results results;
  std::vector<double> trace_rows, companion_rows;
  /// Numbers the meshes of the snapshots.
  std::weak_ptr<const Mesh> last_mesh;
  long mesh_number = 0;
  /// By the stopwatch.
  double counted_until;
};

} // namespace leapwave

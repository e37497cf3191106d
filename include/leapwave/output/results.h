#pragma once

#include <leapwave/base/figures.h>
#include <leapwave/output/grid_files.h>
#include <leapwave/output/survey_layout.h>

#include <functional>
#include <memory>

namespace leapwave {

/// A snapshot hands over this rank's cells one by one, so that nothing is held twice. Values stand
/// at (degree + 1)^dimension equally spaced points of the unit cell, x running fastest.
struct Snapshot {
  double time = 0;
  int dimension = 0, degree = 0;
  std::size_t n_cells = 0;
  /// Snapshots with the same number have the same points and wave speed.
  long mesh_number = 0;
  std::function<void(std::size_t cell, Point *)> points;
  std::function<void(std::size_t cell, double *)> displacement, velocity, wave_speed;
  std::function<int(std::size_t cell)> refinement_level, time_level;
  /// It is empty if the run estimates nothing.
  std::function<double(std::size_t cell)> indicator;
  /// Only a solid has these. Its u and v have three values at each point, as has its curl in 3D.
  std::function<void(std::size_t cell, double *)> shear_speed{}, divergence{}, curl{};
};

/// The mark says how much of each growing file is written, and is the same on all ranks.
struct ResultsMark {
  std::uint64_t history_bytes = 0, receiver_bytes = 0, n_snapshots = 0, companion_bytes = 0;
};

/// Every call is collective, and a failure throws on all ranks.
class Results {
public:
  /// Starts afresh, or with `resume_at` continues from that mark. Throws an InputError if the
  /// directory cannot be written, or if a file that leapwave did not write or an unfinished run's
  /// checkpoint would be lost.
  Results(const std::filesystem::path &directory, const std::string &parameter_file_text,
          const std::vector<std::string> &receiver_names, std::optional<ResultsMark> resume_at,
          bool has_companion = false, SurveyLayout layout = {});
  ~Results();

  /// The first row decides the columns: a later one may lack a value, but not add one.
  void add_history(const HistoryRow &row);
  /// Each row holds the time and then each column's value. Only rank 0's argument counts.
  void add_traces(std::span<const double> rows);
  /// The companion's rows must have the same times.
  void add_companion_traces(std::span<const double> rows);
  /// Derives the traces that were asked for from the steps so far, unless they are those.
  /// Returns the warnings about their files.
  std::vector<std::string> deliver_traces();
  /// Compares both kinds of traces so far, writes each receiver's misfit and returns the largest.
  double write_misfits(const std::vector<bool> &left_out = {});
  void add_snapshot(const Snapshot &snapshot);
  /// Does the work on rank 0. There must be a grid, whose snapshots go along with the others.
  void with_grid(const std::function<void(output::GridFiles &)> &work);
  /// If a result is not finite, "completed" is written as "failed" and a RunError follows.
  void write_summary(const Summary &summary);

  ResultsMark mark();
  /// Removes all that was added since the mark.
  void rewind(const ResultsMark &mark);
  /// Forces all that was added to the disk, as a checkpoint needs.
  void make_durable();

private:
  struct State;
  std::unique_ptr<State> state;
};

} // namespace leapwave

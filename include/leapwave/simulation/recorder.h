#pragma once

#include <leapwave/output/checkpoint.h>
#include <leapwave/simulation/progress.h>
#include <leapwave/simulation/slab.h>

namespace leapwave {

/// Hands a run's traces, snapshots and checkpoints to its output directory. Collective.
class Recorder {
public:
  Recorder(const Parameters &parameters, std::optional<ResultsMark> resume_at);

  void add_history(const HistoryRow &row) { results.add_history(row); }
  void add_traces(const Slab &slab, double time);
  bool snapshot_is_due(const Progress &progress) const;
  void add_snapshot(Slab &slab, const Instant &now, Progress &progress);
  void write_summary(const Summary &summary);
  /// `slab` is null if the run has not begun.
  void write_checkpoint(const Slab *slab, const Progress &progress);

  ResultsMark mark();
  void rewind(const ResultsMark &mark);

private:
  void flush_traces();

  const Parameters &parameters;
  Results results;
  std::vector<double> trace_rows;
  /// Numbers the meshes of the snapshots.
  std::weak_ptr<const Mesh> last_mesh;
  long mesh_number = 0;
};

/// Collective. The slab of a checkpoint, whose Δt and time `clock` holds.
std::shared_ptr<Slab> restore_slab(const Domain &domain, Checkpoint checkpoint, const Clock &clock);

} // namespace leapwave

#pragma once

#include <leapwave/output/console.h>
#include <leapwave/simulation/hooks.h>
#include <leapwave/simulation/recorder.h>

namespace leapwave {

/// A signal stopped the run, and a checkpoint is saved.
struct Interrupted {};

/// One run's state, and the moves of which both mesh strategies are made. All are collective.
class Run {
public:
  Run(const Domain &domain, Console &console, const Hooks &hooks);

  const Domain &domain;
  const Parameters &parameters;
  Console &console;
  const Hooks &hooks;
  Progress progress;
  /// Unset until the input has proved good, so that a mistake leaves earlier results alone.
  std::optional<Recorder> recorder;

  Slab &slab() { return *present; }
  const Clock &clock() const { return progress.clock; }
  Summary::Seconds &seconds() { return progress.summary.seconds; }
  /// The solution at the present step.
  const Instant &instant();

  /// Makes a slab that holds a solution the present one, and records nothing.
  void enter(std::shared_ptr<Slab> slab);
  /// After the first enter(): the initial parts of the bounds, and the first row of the traces.
  void begin();
  /// Also takes up a later End.
  void resume(Checkpoint checkpoint);

  /// One time step. `may_end_slab` tells that a mesh change may follow it.
  void step(bool may_end_slab);
  /// Moves the solution to another mesh or Δt, and adds the change to the bounds.
  /// The bounds hold for any transfer, so the caller may bring its own.
  using Transfer = std::function<void(Slab &next, const Slab &old, const MeshPair &pair)>;
  void change_to(Discretization discretization, const Transfer &transfer = {});
  /// Brings the sharp bound up to the present step.
  const SharpBound &sharp_now();
  bool evaluation_is_due() const {
    return clock().step >= progress.next_evaluation || clock().finished();
  }
  /// Ends the present step: its row of the history if one is due or wanted, and its snapshot.
  void record(bool wants_row, long longest_stride = 1L << 60);

  bool stop_is_requested() const { return stop_requested; }
  /// Throws Interrupted after saving one, if a stop was requested.
  void checkpoint_if_due();
  void checkpoint();
  Summary write_summary(const std::string &status, const std::string &message = {});

  /// A moment to which the run can return.
  struct Saved {
    Progress progress;
    std::shared_ptr<Slab> slab;
    Vector displacement, velocity;
    ResultsMark mark;
  };

  Saved save();
  /// Keeps the timings, the work done and what the controller has learnt.
  void go_back_to(const Saved &saved);

private:
  void forget_instant();
  void integrate();
  void add_row(long longest_stride);
  void check_health();

  std::shared_ptr<Slab> present;
  /// At this step and, for the published bound, at the one before.
  std::optional<Instant> now, previous;
  std::optional<SharpBound> sharp_moment;
  /// By the stopwatch.
  double counted_until, last_checkpoint;
  bool stop_requested = false, checkpoint_is_overdue = false;
};

} // namespace leapwave

#pragma once

#include <leapwave/simulation/progress.h>
#include <leapwave/stepping/scheme.h>

#include <csignal>

namespace leapwave {

/// Finds out every few steps, in one sum over the ranks, all that they must agree on: whether the
/// run is sound, whether it is to stop, and whether a checkpoint is overdue.
class Watchdog {
public:
  /// The run is to stop once `stop`, which may be null, turns nonzero on any rank.
  explicit Watchdog(const volatile std::sig_atomic_t *stop);

  enum class Health { sound, unstable, overflowed };

  static bool is_due(long step);
  /// Collective. Throws a RunError if the data are too large for the energy to be computed.
  Health check(Scheme &scheme, Progress &progress);

  /// Collective. For a second solution of the same problem, after check().
  static bool is_sound(const Scheme &scheme, const Progress &progress);

  bool stop_is_requested() const { return stop_requested; }
  bool checkpoint_is_overdue() const { return is_overdue; }
  void note_checkpoint();

private:
  const volatile std::sig_atomic_t *stop;
  /// By the stopwatch.
  double last_checkpoint;
  bool stop_requested = false, is_overdue = false;
};

} // namespace leapwave

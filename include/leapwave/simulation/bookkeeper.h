#pragma once

#include <leapwave/simulation/progress.h>
#include <leapwave/simulation/solution.h>

namespace leapwave {

/// Evaluates a run's main solution, and keeps the bounds, errors and energies in its progress up to
/// date. It remembers what it has found at the present step. All calls are collective.
class Bookkeeper {
public:
  Bookkeeper(const Parameters &parameters, Progress &progress)
      : parameters(parameters), progress(progress) {}

  const Instant &instant(Solution &solution);
  /// The solution has been replaced, or the memory is needed.
  void forget();

  /// The initial parts of the bounds.
  void begin(Solution &solution);
  /// `may_end_slab` tells that a mesh change may follow the step.
  void prepare_step(Solution &solution, bool may_end_slab);

  /// Before a mesh change: brings the time integrals up to it, and returns the old instant.
  Instant leave(Solution &old);
  /// After it: adds the change to the bounds.
  void arrive(Solution &old, const Instant &before, Solution &next);

  /// Brings the sharp bound up to the present step.
  const SharpBound &sharp_now(Solution &solution);

  bool evaluation_is_due() const {
    return progress.clock.step >= progress.next_evaluation || progress.clock.finished();
  }
  /// The row of the present step. The next is due after about `longest_stride` steps at most.
  HistoryRow evaluate(Solution &solution, long longest_stride);

private:
  void integrate(Solution &solution);
  Spline &spline(Solution &solution);
  std::unique_ptr<Spline> take_spline(Solution &solution);

  const Parameters &parameters;
  Progress &progress;
  /// At this step and, for the published bound, at the one before.
  std::optional<Instant> now, previous;
  std::unique_ptr<Spline> spline_now;
  std::optional<SharpBound> sharp_moment;
};

} // namespace leapwave

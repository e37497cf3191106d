#pragma once

#include <leapwave/time_integration/local_time_stepping.h>
#include <leapwave/time_integration/memory_variables.h>

namespace leapwave {

/// Forms G = Q (F − A x), at either order. All calls are collective.
///
/// At order 4, with g = F − A x, the term Δt²/12 A g of Q is found as A x − A y, where
/// y = x + Δt²/12 g. Each of the two sweeps can then finish its slots while they are in the cache.
class AccelerationOperator {
public:
  explicit AccelerationOperator(const Discretization &discretization);

  /// These terms act besides A. Each may be empty.
  struct Terms {
    /// Subtracts this rank's share of M F.
    std::function<void(Vector &)> subtract_load;
    /// These change the unfused slots of g, and at order 4 of A g, before Q acts.
    std::function<void(double *)> adjust, adjust_second;
    /// Adds its R to A x. It must have been prepared.
    MemoryVariables *memory = nullptr;
  };

  /// Adds −M G to the fused slots of `sums`, and hands each run of them to `finish` once x is no
  /// longer needed there. Puts G into the unfused slots, which must be zero.
  using Finish = std::function<void(Index first, Index count)>;
  void accelerate(const Vector &x, const Terms &terms, ActiveSet &set, Vector &sums,
                  const Finish &finish);

  /// The published form applies Q to x in place of g. Only `finish` changes x.
  void accelerate_as_published(Vector &x, const Terms &terms, ActiveSet &set, Vector &sums,
                               const Finish &finish);

  /// Makes room for one more vector, until the next call.
  void free_scratch() { shifted = Vector(); }

private:
  void sweep_once(const Vector &x, const Terms &terms, const ActiveRanges &active, Vector &sums,
                  const Finish &finish);
  void sweep_twice(const Vector &x, const Terms &terms, ActiveSet &set, Vector &sums,
                   const Finish &finish);

  const Operator &op;
  const Space &space;
  TimeScheme scheme;
  double squared_step;
  Index n_unfused;
  LocalTimeStepping local_steps;
  /// At order 4 these hold y, and the unfused g before and after Q. At order 2, attenuation takes
  /// the first for K x. All are zero between calls.
  Vector shifted, raw, filtered;
};

} // namespace leapwave

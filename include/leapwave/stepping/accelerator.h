#pragma once

#include <leapwave/stepping/filter.h>
#include <leapwave/stepping/memory.h>

namespace leapwave {

/// Forms G = Q (F − A x), at either order. All calls are collective.
///
/// At order 4, with g = F − A x, the term Δt²/12 A g of Q is found as A x − A y, where
/// y = x + Δt²/12 g. Each of the two sweeps can then finish its slots while they are in the cache.
class Accelerator {
public:
  explicit Accelerator(const Discretization &discretization);

  /// What acts besides A. Each may be empty.
  struct Terms {
    /// Subtracts this rank's share of M F.
    std::function<void(Vector &)> subtract_load;
    /// These change the unfused slots before the filter: of g, and at order 4 of A g.
    std::function<void(double *)> adjust, adjust_second;
    /// Adds its R to A x. It must have been prepared.
    Memory *memory = nullptr;
  };

  /// Adds −M G to the fused slots of `sums`, and hands each run of them to `finish` once x is no
  /// longer needed there. Puts G into the unfused slots, which must be zero.
  using Finish = std::function<void(Index first, Index count)>;
  void accelerate(const Vector &x, const Terms &terms, Vigil &vigil, Vector &sums,
                  const Finish &finish);

  /// The published form filters x in place of g. It leaves x as it was, but for what `finish` does.
  void accelerate_as_published(Vector &x, const Terms &terms, Vigil &vigil, Vector &sums,
                               const Finish &finish);

  /// Makes room for one more vector, until the next call.
  void free_scratch() { shifted = Vector(); }

private:
  void sweep_once(const Vector &x, const Terms &terms, const Extent &extent, Vector &sums,
                  const Finish &finish);
  void sweep_twice(const Vector &x, const Terms &terms, Vigil &vigil, Vector &sums,
                   const Finish &finish);

  const Operator &op;
  const Space &space;
  int order;
  double squared_step;
  Index n_unfused;
  Filter filter;
  /// At order 4, and zero between calls: y, and on the unfused slots g before and after the filter.
  /// At order 2, attenuation takes the first for K x.
  Vector shifted, raw, filtered;
};

} // namespace leapwave

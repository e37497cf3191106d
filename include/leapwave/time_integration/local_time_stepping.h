#pragma once

#include <leapwave/time_integration/active_set.h>

namespace leapwave {

/// Applies the polynomial Q that stands for the substeps on the local time levels. At order 4 the
/// AccelerationOperator adds the stage for level 0.
class LocalTimeStepping {
public:
  explicit LocalTimeStepping(const Discretization &discretization);

  /// Collective. Changes only the first n_changed() slots, and leaves the hanging ones undefined.
  /// Values of g above `limit` activate their blocks.
  void apply(double *g, ActiveSet &set, double limit) { apply(1, g, set, limit); }
  Index n_changed() const { return stages.empty() ? 0 : space.n_slots(inner_tier(1)); }

private:
  struct Stage {
    /// W has these values in Π_{ℓ+1} and in the rest of Π_ℓ.
    double inner_weight, outer_weight;
    /// This is zero between calls.
    Vector scratch;
  };

  void apply(int level, double *g, ActiveSet &set, double limit);

  const Operator &op;
  const Space &space;
  std::vector<Stage> stages;
};

} // namespace leapwave

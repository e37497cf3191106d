#pragma once

#include <leapwave/stepping/sentry.h>

namespace leapwave {

/// The polynomial filter that stands for the substeps on the local time levels. At order 2 it is
/// all of Q. At order 4 the Accelerator adds the stage for level 0.
class Filter {
public:
  explicit Filter(const Discretization &discretization);

  /// Collective. Changes only the first n_changed() slots, and leaves the hanging ones undefined.
  /// Values of g above `limit` wake their cells.
  void apply(double *g, Awake &awake, double limit) { apply(1, g, awake, limit); }
  Index n_changed() const { return stages.empty() ? 0 : space.n_slots(inner_tier(1)); }

private:
  struct Stage {
    /// W in Π_{ℓ+1}, and in the rest of Π_ℓ.
    double inner_weight, outer_weight;
    /// Zero between calls.
    Vector scratch;
  };

  void apply(int level, double *g, Awake &awake, double limit);

  const Operator &op;
  const Space &space;
  std::vector<Stage> stages;
};

} // namespace leapwave

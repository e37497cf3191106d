#pragma once

#include <leapwave/stepping/discretization.h>

namespace leapwave {

/// The polynomial filter Q that stands for the substeps on all time levels.
class Filter {
public:
  explicit Filter(const Discretization &discretization);

  /// Collective. Replaces g by Q g, which changes only the first n_changed() slots and
  /// leaves the hanging ones undefined.
  void apply(double *g) { apply(1, g); }
  Index n_changed() const { return levels.empty() ? 0 : levels[0].n_inner; }

  /// The DoFs that one application of Q works on, summed over its substeps and all ranks.
  double n_dof_updates() const { return updates; }

private:
  struct Level {
    /// The slots of Π_ℓ.
    Index n_inner;
    /// γ_ℓ (Δt/2^{ℓ−1})²
    double weight;
    /// Zero between calls.
    Vector scratch;
  };

  void apply(int level, double *g);

  const Operator &op;
  const Space &space;
  std::vector<Level> levels;
  double updates = 0;
};

} // namespace leapwave

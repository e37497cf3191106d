#pragma once

#include <leapwave/stepping/discretization.h>

namespace leapwave {

/// The polynomial filter Q that stands for the substeps on all time levels.
class Filter {
public:
  explicit Filter(const Discretization &discretization);

  /// Collective. Replaces g by Q g, which changes only the first n_changed() slots.
  void apply(double *g) const { apply(1, g); }
  Index n_changed() const { return levels.empty() ? 0 : levels[0].n_inner; }

  /// Collective. The paper's Ã x = A Q x.
  Vector apply_modified_operator(Vector x) const;

  /// The DoFs that one application of Q works on, summed over its substeps and all ranks.
  double n_dof_updates() const { return updates; }

private:
  struct Level {
    /// The slots of Π_ℓ.
    Index n_inner;
    /// γ_ℓ (Δt/2^{ℓ−1})²
    double weight;
    /// Zero between calls.
    mutable Vector scratch;
  };

  void apply(int level, double *g) const;

  const Space &space;
  std::vector<Level> levels;
  double updates = 0;
};

} // namespace leapwave

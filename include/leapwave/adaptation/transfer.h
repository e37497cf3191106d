#pragma once

#include <leapwave/space/mesh_pair.h>
#include <leapwave/space/poisson.h>

namespace leapwave {

/// Moves functions to a new mesh so that A X changes as little as possible: by interpolation, and
/// then by a Poisson solve on the changed cells and one layer around them. Collective.
class EllipticTransfer {
public:
  /// The DoFs of the cells `held`, on the new mesh, keep their interpolated values.
  EllipticTransfer(const MeshPair &pair, const CellMarks &held);

  /// From X and A X on the old mesh. A part of A X that belongs to its mesh, such as a point
  /// source's spike, is left out of `applied` and given for the new mesh as `spike`, a load.
  Vector move(const Vector &x, const Vector &applied, const Vector *spike = nullptr);

private:
  Vector solve(Vector load);

  const MeshPair &pair;
  CellMarks region, outside;
  PoissonProblem problem;
  std::optional<PoissonSolver> multigrid;
};

} // namespace leapwave

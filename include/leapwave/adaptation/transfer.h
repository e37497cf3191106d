#pragma once

#include <leapwave/space/mesh_pair.h>
#include <leapwave/space/poisson.h>

namespace leapwave {

/// Corrects interpolated functions so that A X changes as little as possible, by a Poisson solve on
/// the changed cells and one layer around them. Collective.
class EllipticTransfer {
public:
  /// The DoFs of the cells `held`, on the new mesh, keep their interpolated values. `tolerance` is
  /// the share of the residual that a solve may leave.
  EllipticTransfer(const MeshPair &pair, const Operator &from, const Operator &to,
                   const CellMarks &held, double tolerance);

  /// `x` and `applied` are X and A X on the old mesh. A part of A X that belongs to its mesh, such
  /// as a point source's spike, is left out of `applied` and given for the new mesh as a load.
  void correct(Vector &interpolant, const Vector &x, const Vector &applied,
               const Vector *spike = nullptr);

private:
  Vector solve(Vector load);

  const MeshPair &pair;
  const Operator &from;
  double tolerance;
  CellMarks region, outside;
  PoissonProblem problem;
  std::optional<PoissonSolver> multigrid;
};

} // namespace leapwave

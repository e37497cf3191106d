#pragma once

#include <leapwave/estimation/elliptic_estimator.h>
#include <leapwave/space/mesh_pair.h>

namespace leapwave {

/// The estimator D of a mesh change measures R⁺X⁺ − R⁻X⁻. All calls are collective.
class MeshDifference {
public:
  MeshDifference(const MeshPair &pair, const EllipticEstimator &before,
                 const EllipticEstimator &after);
  ~MeshDifference();

  const Operator &old_operator() const { return old_elliptic.op; }
  const Operator &new_operator() const { return new_elliptic.op; }

  /// A side holds X and A X on one mesh.
  struct Side {
    const Vector &x, &applied;
  };

  double published(const Side &before, const Side &after, Norm norm);
  double sharp(const Side &before, const Side &after, Norm norm);

private:
  struct Overlay;

  Overlay &on_overlay();
  double by_reconstruction(const Side &before, const Side &after, Norm norm);
  double by_short_solve(const Side &before, const Side &after, Norm norm);
  RigidMotions::Mean mean_shift(const Side &before, const Side &after) const;

  const MeshPair &pair;
  const EllipticEstimator &old_elliptic, &new_elliptic;
  std::unique_ptr<Overlay> both;
  /// The short solve uses these on the new mesh.
  CellMarks counted;
  std::optional<PoissonProblem> problem;
};

} // namespace leapwave

#pragma once

#include <leapwave/estimation/functionals.h>
#include <leapwave/space/mesh_pair.h>

namespace leapwave {

/// The functional D of a mesh change, which measures R⁺X⁺ − R⁻X⁻. All calls are collective.
class MeshDifference {
public:
  MeshDifference(const MeshPair &pair, const Functionals &before, const Functionals &after);
  ~MeshDifference();

  const Operator &old_operator() const { return old_functionals.op; }
  const Operator &new_operator() const { return new_functionals.op; }

  /// X and A X on one of the meshes.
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
  const Functionals &old_functionals, &new_functionals;
  std::unique_ptr<Overlay> both;
  /// On the new mesh, for the short solve.
  CellMarks counted;
  std::optional<PoissonProblem> problem;
};

} // namespace leapwave

#pragma once

#include <leapwave/space/norms.h>
#include <leapwave/space/stencil.h>

namespace leapwave {

/// The cells that touch a Dirichlet boundary with values; none if it has none. Collective.
CellMarks driven_cells(const Space &space);

/// Collective. A X is zero on Dirichlet nodes, which is right only if the values there are. This
/// puts there what the nodes further inside lead to.
Vector continued_to_the_boundary(const Space &space, Vector applied);

/// The error that comes in with interpolating the Dirichlet values. It is estimated as that of the
/// harmonic function with those errors on the boundary, which fades within a part of a cell.
class BoundaryError {
public:
  /// The values are read between `start` and `end`.
  BoundaryError(const Norms &norms, Formula values, double start, double end);

  /// Local. Each cell's square of the error of the values' derivative of this order in time.
  std::vector<double> cell_squares(Norm norm, int derivative, double time, double step) const;
  /// Collective.
  double norm(Norm norm, int derivative, double time, double step) const;

private:
  const Norms &norms;
  Formula values;
  double start, end;
  std::vector<std::pair<std::size_t, int>> faces;
  bool has_faces = false;
};

} // namespace leapwave

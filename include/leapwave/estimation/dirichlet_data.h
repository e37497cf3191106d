#pragma once

#include <leapwave/space/norms.h>
#include <leapwave/space/stencil.h>

namespace leapwave {

/// Collective. Marks no cell if the Dirichlet values are zero.
CellMarks cells_at_dirichlet_values(const Space &space);

/// Collective. Extrapolates A X to the Dirichlet nodes, where zero is right only without values.
Vector continued_to_the_boundary(const Space &space, Vector applied);

/// Estimates the error of interpolating the Dirichlet values by that of its harmonic extension,
/// which fades within a part of a cell.
class BoundaryError {
public:
  /// The values are read between `start` and `end`.
  BoundaryError(const Norms &norms, Formula values, double start, double end);

  /// Local. Returns each cell's squared error in this time derivative of the values.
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

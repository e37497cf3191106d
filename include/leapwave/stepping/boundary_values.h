#pragma once

#include <leapwave/space/space.h>
#include <leapwave/space/stencil.h>

namespace leapwave {

/// The values on the Dirichlet boundary. All calls are collective.
class BoundaryValues {
public:
  BoundaryValues(const Space &space, Formula values);

  bool are_zero() const { return formula.is_zero(); }
  /// In the order of the layout's Dirichlet slots; empty if all are zero.
  std::vector<double> at(const Stencil &stencil) const;

private:
  Formula formula;

  /// Each with its component.
  std::vector<std::pair<Point, int>> points;
};

} // namespace leapwave

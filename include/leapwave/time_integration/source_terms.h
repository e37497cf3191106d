#pragma once

#include <leapwave/time_integration/forcing.h>

namespace leapwave {

/// Evaluates the Dirichlet values. All calls are collective.
class BoundaryValues {
public:
  BoundaryValues(const Space &space, Formula values);

  bool are_zero() const { return formula.is_zero(); }
  /// The values follow the layout's Dirichlet slots.
  std::vector<double> at(const Stencil &stencil) const;

private:
  Formula formula;
  std::vector<std::pair<Point, int>> points;
};

/// The source terms belong to one space and one shot.
struct SourceTerms {
  Forcing forcing;
  BoundaryValues boundary_values;
  /// The steps run between these times, and may begin before the results do.
  double start, end;
};

} // namespace leapwave

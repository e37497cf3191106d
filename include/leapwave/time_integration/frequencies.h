#pragma once

#include <leapwave/mesh/geometry.h>
#include <leapwave/mesh/medium.h>

namespace leapwave {

/// Each source term has a highest frequency, which is 0 if it is absent or constant.
struct Frequencies {
  /// Local. All ranks sample the formulas at the same places.
  static Frequencies of(const Geometry &geometry, const Medium &medium, const Shot &shot,
                        const BoundarySettings &boundary, const TimeSettings &time);

  double highest() const {
    return std::max({points, source.highest, boundary.highest, slope.highest});
  }

  struct OfFormula {
    double highest = 0;
    double loudest_time = 0;
    /// The jump is a share of the peak, where the formula varies most.
    double jump = 0;
  };
  double points = 0;
  /// `boundary` is the Dirichlet value, and `slope` the Neumann value.
  OfFormula source, boundary, slope;
};

} // namespace leapwave

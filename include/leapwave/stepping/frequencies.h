#pragma once

#include <leapwave/mesh/geometry.h>
#include <leapwave/mesh/medium.h>

namespace leapwave {

/// The highest frequency of each thing that drives the wave; 0 if it is absent or constant.
struct Frequencies {
  /// Local, and the same on all ranks. Formulas are sampled at some hundreds of places.
  static Frequencies of(const Geometry &geometry, const Medium &medium,
                        const Parameters &parameters);

  double highest() const {
    return std::max({points, source.highest, boundary.highest, slope.highest});
  }

  struct OfFormula {
    double highest = 0;
    /// When the largest value was seen.
    double loudest_time = 0;
    /// As a share of the peak, where the formula varies most.
    double jump = 0;
  };
  double points = 0;
  /// The source formula, the Dirichlet value and the Neumann value.
  OfFormula source, boundary, slope;
};

} // namespace leapwave

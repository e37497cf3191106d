#pragma once

#include "samples.h"

#include <leapwave/base/box.h>
#include <leapwave/input/formula.h>

namespace leapwave {

/// As a share of a grid's extent, a point may lie this far outside, as in a mesh that was saved in
/// single precision.
inline constexpr double grid_overhang = 1e-6;

/// The last grid line at or below `coordinate`, or the first of all.
std::size_t line_below(const std::vector<double> &axis, double coordinate);

/// One quantity on a rectilinear grid.
struct SampleGrid {
  int dimension = 0;
  std::string origin;
  Formula::GridLines axes;
  Samples samples;
  double scale = 1;
  bool extends = false;
  /// Whether the samples are a solid's shear speeds.
  bool must_be_solid = false;
  /// What else may be wrong if the grid does not cover a box. May be empty.
  std::function<std::string(const Box &)> doubt{};

  double interpolate(const Point &point) const;
  /// Throws an InputError with the place unless all samples are positive and finite.
  std::pair<double, double> checked_range() const;
};

} // namespace leapwave

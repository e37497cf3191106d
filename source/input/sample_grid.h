#pragma once

#include "samples.h"

#include <leapwave/base/box.h>
#include <leapwave/problem/formula.h>

namespace leapwave {

/// As a share of a grid's extent, a point may lie this far outside, as in a mesh that was saved in
/// single precision.
inline constexpr double grid_overhang = 1e-6;

std::size_t line_below(const std::vector<double> &axis, double coordinate);

struct SampleGrid {
  int dimension = 0;
  std::string origin;
  Formula::GridLines axes;
  Samples samples;
  double scale = 1;
  bool extends = false;
  bool must_be_solid = false;
  std::function<std::string(const Box &)> hint{};

  double interpolate(const Point &point) const;
  /// Throws an InputError with the place unless all samples are positive and finite.
  std::pair<double, double> checked_range() const;
};

} // namespace leapwave

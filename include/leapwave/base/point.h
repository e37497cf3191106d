#pragma once

#include <array>
#include <cmath>

namespace leapwave {

/// Coordinates beyond the problem's dimension are zero.
using Point = std::array<double, 3>;

inline double squared_distance(const Point &a, const Point &b) {
  return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) +
         (a[2] - b[2]) * (a[2] - b[2]);
}

inline double distance(const Point &a, const Point &b) {
  return std::sqrt(squared_distance(a, b));
}

} // namespace leapwave

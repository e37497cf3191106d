#pragma once

#include <array>
#include <cmath>

namespace leapwave {

/// Coordinates beyond the problem's dimension are zero.
using Point = std::array<double, 3>;

inline double dot(const Point &a, const Point &b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline Point cross(const Point &a, const Point &b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline double length(const Point &a) {
  return std::sqrt(dot(a, a));
}

/// a + factor · b
inline Point moved(const Point &a, double factor, const Point &b) {
  return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
}

inline double squared_distance(const Point &a, const Point &b) {
  return (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]) +
         (a[2] - b[2]) * (a[2] - b[2]);
}

inline double distance(const Point &a, const Point &b) {
  return std::sqrt(squared_distance(a, b));
}

} // namespace leapwave

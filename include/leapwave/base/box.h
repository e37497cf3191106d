#pragma once

#include <leapwave/base/point.h>

#include <algorithm>
#include <span>

namespace leapwave {

struct Box {
  Point lower{}, upper{};

  /// Returns the bounding box of the points, of which there must be at least one.
  static Box around(std::span<const Point> points) {
    Box box{points[0], points[0]};
    for (const Point &point : points)
      box.include(point);
    return box;
  }

  void include(const Point &point) {
    for (int d = 0; d < 3; ++d) {
      lower[d] = std::min(lower[d], point[d]);
      upper[d] = std::max(upper[d], point[d]);
    }
  }

  Box widened(double margin) const {
    return {moved(lower, -margin, {1, 1, 1}), moved(upper, margin, {1, 1, 1})};
  }

  double diameter() const { return distance(lower, upper); }

  double squared_distance(const Point &point) const {
    Point nearest;
    for (int d = 0; d < 3; ++d)
      nearest[d] = std::clamp(point[d], lower[d], upper[d]);
    return leapwave::squared_distance(point, nearest);
  }
};

} // namespace leapwave

#include <leapwave/base/format.h>

#include <algorithm>
#include <iomanip>

namespace leapwave {
namespace {

/// Twelve digits resolve 0.1 mm in map coordinates and hide rounding noise.
constexpr int coordinate_digits = 12;

/// Below this share of a point's largest coordinate, another is a zero that was rounded.
constexpr double rounding_noise = 1e-14;

} // namespace

std::string coordinate_text(double value) {
  return concat(std::setprecision(coordinate_digits), value == 0 ? 0 : value);
}

std::string to_text(const Point &point, int dimension) {
  double largest = 0;
  for (int d = 0; d < dimension; ++d)
    if (std::isfinite(point[d]))
      largest = std::max(largest, std::abs(point[d]));
  std::string text = "(";
  for (int d = 0; d < dimension; ++d)
    text += (d > 0 ? ", " : "") +
            coordinate_text(std::abs(point[d]) < rounding_noise * largest ? 0 : point[d]);
  return text + ")";
}

} // namespace leapwave

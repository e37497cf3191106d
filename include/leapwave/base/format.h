#pragma once

#include <leapwave/base/point.h>

#include <sstream>
#include <string>

namespace leapwave {

template <typename... Parts>
std::string concat(const Parts &...parts) {
  std::ostringstream text;
  (text << ... << parts);
  return text.str();
}

/// Returns "1 step" or "2 steps". `many` is for an irregular plural.
inline std::string counted(long count, const std::string &one, const std::string &many = {}) {
  return concat(count, ' ', count == 1 ? one : (many.empty() ? one + 's' : many));
}

/// Keeps the digits that map coordinates need, and drops rounding noise.
std::string coordinate_text(double value);

std::string to_text(const Point &point, int dimension);

} // namespace leapwave

#pragma once

#include <leapwave/base/point.h>

#include <sstream>
#include <string>

namespace leapwave {

/// Joins its arguments as a stream prints them.
template <typename... Parts>
std::string concat(const Parts &...parts) {
  std::ostringstream text;
  (text << ... << parts);
  return text.str();
}

/// "1 step", "2 steps". `many` is for a plural that is not made with an s.
inline std::string counted(long count, const std::string &one, const std::string &many = {}) {
  return concat(count, ' ', count == 1 ? one : (many.empty() ? one + 's' : many));
}

/// With the digits that tell places apart in map coordinates, and without the noise of rounding.
std::string coordinate_text(double value);

/// "(1, 0.5)", for messages.
std::string to_text(const Point &point, int dimension);

} // namespace leapwave

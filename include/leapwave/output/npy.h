#pragma once

#include <span>
#include <string>
#include <string_view>

/// These write NumPy's format, for doubles in C order.
namespace leapwave::output {

/// Every header has this length, so that one can replace another as an array grows.
inline constexpr std::size_t npy_header_bytes = 128;
std::string npy_opening();
std::string npy_header(std::span<const std::size_t> shape);

inline std::string_view bytes_of(std::span<const double> values) {
  return {reinterpret_cast<const char *>(values.data()), values.size_bytes()};
}

inline std::string npy_file(std::span<const std::size_t> shape, std::span<const double> values) {
  return npy_header(shape).append(bytes_of(values));
}

} // namespace leapwave::output

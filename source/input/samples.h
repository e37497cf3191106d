#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <memory>

namespace leapwave {

/// The numbers stay where they are, in a mapped file or in a list.
struct Samples {
  enum class Type { float32, float64, ibm, int16, int32 };

  /// The owner keeps the memory alive.
  std::shared_ptr<const void> owner;
  const char *first = nullptr;
  Type type = Type::float64;
  bool is_swapped = false;
  /// These run along x, y and z. The strides are in bytes.
  std::array<std::ptrdiff_t, 3> counts{1, 1, 1}, strides{};

  static int size_of(Type type) { return type == Type::float64 ? 8 : type == Type::int16 ? 2 : 4; }

  template <typename Number>
  static Number load(const char *from, bool is_swapped) {
    std::array<char, sizeof(Number)> bytes{};
    std::memcpy(bytes.data(), from, bytes.size());
    if (is_swapped)
      std::ranges::reverse(bytes);
    Number number{};
    std::memcpy(&number, bytes.data(), bytes.size());
    return number;
  }

  /// The bits are a sign, a power of 16 with a bias of 64, and a fraction of 24 bits.
  static double from_ibm(std::uint32_t bits) {
    const double size = std::ldexp(bits & 0xffffff, 4 * (static_cast<int>(bits >> 24 & 0x7f) - 70));
    return bits >> 31 != 0 ? -size : size;
  }

  double at(std::ptrdiff_t offset) const {
    const char *from = first + offset;
    switch (type) {
    case Type::float32:
      return load<float>(from, is_swapped);
    case Type::float64:
      return load<double>(from, is_swapped);
    case Type::int16:
      return load<std::int16_t>(from, is_swapped);
    case Type::int32:
      return load<std::int32_t>(from, is_swapped);
    default:
      return from_ibm(load<std::uint32_t>(from, is_swapped));
    }
  }
};

} // namespace leapwave

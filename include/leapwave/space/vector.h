#pragma once

#include <leapwave/base/memory.h>
#include <leapwave/kernel/kernel.h>

namespace leapwave {

using kernel::Index;

/// A vector has a value for each slot of a Space.
using Vector = AlignedVector<double>;

inline const kernel::VectorLoops &vector_loops() {
  return kernel::instruction_set().vector_loops;
}

/// Skips the zeroing, which would cost as much as writing the result.
inline Vector unset_vector(std::size_t size) {
  return Vector(Unset{}, Unset{static_cast<std::ptrdiff_t>(size)});
}

inline Vector combined(double a, const Vector &x, double b, const Vector &y) {
  Vector sum = unset_vector(x.size());
  vector_loops().combine(x.size(), a, x.data(), b, y.data(), sum.data());
  return sum;
}

/// Sets y = a x + b y.
inline void mix(double a, const Vector &x, double b, Vector &y) {
  vector_loops().combine(x.size(), a, x.data(), b, y.data(), y.data());
}

/// Sets x = a scale x, entry by entry.
inline void multiply(double a, const Vector &scale, Vector &x) {
  vector_loops().multiply(x.size(), a, scale.data(), x.data(), x.data());
}

/// Stands for first + factor · second without storing it.
struct Combination {
  Combination(const Vector &first) : first(first) {}
  Combination(const Vector &first, double factor, const Vector &second)
      : first(first), second(&second), factor(factor) {}

  Vector formed() const { return second != nullptr ? combined(1, first, factor, *second) : first; }

  const Vector &first, *second = nullptr;
  double factor = 0;
};

struct Entry {
  Index slot;
  double value;
};

} // namespace leapwave

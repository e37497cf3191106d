#pragma once

// This folder uses no inline code of the standard library: the linker could hand a copy that was
// compiled for AVX-512 to the rest of the program.

#include <leapwave/kernel/kernel.h>

#define LEAPWAVE_INLINE inline __attribute__((always_inline))
#ifdef __SANITIZE_ADDRESS__
// With a check at each access, unrolled loops take very long to compile.
#define LEAPWAVE_UNROLL
#else
#define LEAPWAVE_UNROLL _Pragma("GCC unroll 16")
#endif

namespace leapwave::kernel::LEAPWAVE_SIMD {

constexpr int lanes = LEAPWAVE_SIMD_LANES;
using Lanes = double __attribute__((vector_size(lanes * sizeof(double))));

LEAPWAVE_INLINE Lanes load(const double *from) {
  Lanes value;
  __builtin_memcpy(&value, from, sizeof value);
  return value;
}

LEAPWAVE_INLINE void store(double *to, Lanes value) {
  __builtin_memcpy(to, &value, sizeof value);
}

/// Scalar loads, because the gather instructions are slower.
LEAPWAVE_INLINE Lanes gather(const double *from, const Index *at) {
#if LEAPWAVE_SIMD_LANES == 8
  return Lanes{from[at[0]], from[at[1]], from[at[2]], from[at[3]],
               from[at[4]], from[at[5]], from[at[6]], from[at[7]]};
#elif LEAPWAVE_SIMD_LANES == 4
  return Lanes{from[at[0]], from[at[1]], from[at[2]], from[at[3]]};
#else
  return Lanes{from[at[0]], from[at[1]]};
#endif
}

LEAPWAVE_INLINE double sum_lanes(Lanes value) {
  double sum = 0;
  for (int lane = 0; lane < lanes; ++lane)
    sum += value[lane];
  return sum;
}

constexpr int power(int base, int exponent) {
  return exponent <= 0 ? 1 : base * power(base, exponent - 1);
}

template <int number>
struct Constant {
  static constexpr int value = number;
};

/// Calls work(Constant<d>) for each direction d, so that strides are known at compile time.
template <int dim, typename Work>
LEAPWAVE_INLINE void for_each_direction(const Work &work) {
  if constexpr (dim > 0) {
    for_each_direction<dim - 1>(work);
    work(Constant<dim - 1>{});
  }
}

/// Loops<dim, degree>::table() for run-time values.
template <template <int, int> class Loops, int dim = 3, int degree = max_degree>
auto instantiate(int wanted_dim, int wanted_degree) {
  if constexpr (dim > 1 && degree == max_degree)
    if (wanted_dim < dim)
      return instantiate<Loops, dim - 1, degree>(wanted_dim, wanted_degree);
  if constexpr (degree > 1)
    if (wanted_degree < degree)
      return instantiate<Loops, dim, degree - 1>(wanted_dim, wanted_degree);
  return Loops<dim, degree>::table();
}

OperatorLoops operator_loops(int dimension, int degree);
IntegralLoops integral_loops(int dimension, int degree);
MemoryLoop memory_loop(int dimension, int degree);

} // namespace leapwave::kernel::LEAPWAVE_SIMD

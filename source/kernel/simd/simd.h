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

// The operator's loops take any floating-point type. The other loops need double.
using Number = LEAPWAVE_SIMD_NUMBER;
using Shape = BasicShape<Number>;
using Batches = BasicBatches<Number>;
using OperatorLoops = BasicOperatorLoops<Number>;

constexpr int lanes = LEAPWAVE_SIMD_LANES;
using Lanes = Number __attribute__((vector_size(lanes * sizeof(Number))));

LEAPWAVE_INLINE Lanes load(const Number *from) {
  Lanes value;
  __builtin_memcpy(&value, from, sizeof value);
  return value;
}

LEAPWAVE_INLINE void store(Number *to, Lanes value) {
  __builtin_memcpy(to, &value, sizeof value);
}

/// Scalar loads are faster than the gather instructions.
LEAPWAVE_INLINE Lanes gather(const Number *from, const Index *at) {
#if LEAPWAVE_SIMD_LANES == 8
  return Lanes{from[at[0]], from[at[1]], from[at[2]], from[at[3]],
               from[at[4]], from[at[5]], from[at[6]], from[at[7]]};
#elif LEAPWAVE_SIMD_LANES == 4
  return Lanes{from[at[0]], from[at[1]], from[at[2]], from[at[3]]};
#else
  return Lanes{from[at[0]], from[at[1]]};
#endif
}

LEAPWAVE_INLINE Number sum_lanes(Lanes value) {
  Number sum = 0;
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

template <template <int, int> class Loops, int dim, int degree = max_degree>
auto of_degree(int wanted) {
  if constexpr (degree > 1)
    if (wanted < degree)
      return of_degree<Loops, dim, degree - 1>(wanted);
  return Loops<dim, degree>::table();
}

/// Returns Loops<dim, degree>::table() for run-time values.
template <template <int, int> class Loops>
auto instantiate(int dim, int degree) {
  return dim == 3   ? of_degree<Loops, 3>(degree)
         : dim == 2 ? of_degree<Loops, 2>(degree)
                    : of_degree<Loops, 1>(degree);
}

/// A solid has only two or three dimensions.
template <template <int, int> class Loops>
auto instantiate_solid(int dim, int degree) {
  return dim == 3 ? of_degree<Loops, 3>(degree) : of_degree<Loops, 2>(degree);
}

OperatorLoops operator_loops(int dimension, int degree);
IntegralLoops integral_loops(int dimension, int degree);
MemoryLoop memory_loop(int dimension, int degree);
ViscousLoop viscous_loop(int dimension, int degree);

OperatorLoops solid_operator_loops(int dimension, int degree);
IntegralLoops solid_integral_loops(int dimension, int degree);
MemoryLoop solid_memory_loop(int dimension, int degree);

} // namespace leapwave::kernel::LEAPWAVE_SIMD

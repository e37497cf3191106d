#pragma once

#include "tensor.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {

template <int part_dim, int n>
LEAPWAVE_INLINE void distribute_part(const Shape &shape, const HangingPart &part,
                                     const Index *masters, double *values) {
  constexpr int n_nodes = power(n, part_dim);
  double local[n_nodes];
  LEAPWAVE_UNROLL
  for (int node = 0; node < n_nodes; ++node)
    local[node] = values[masters[part.first_master + node]];
  for_each_direction<part_dim>([&](auto d) __attribute__((always_inline)) {
    double *out = d.value + 1 == part_dim ? values + part.first_slot : local;
    contract<part_dim, n, d.value, Use::set>(shape.to_half[part.halves >> d.value & 1], local, out);
  });
}

template <int part_dim, int n>
LEAPWAVE_INLINE void condense_part(const Shape &shape, const HangingPart &part,
                                   const Index *masters, double *values) {
  constexpr int n_nodes = power(n, part_dim);
  double local[n_nodes];
  for_each_direction<part_dim>([&](auto d) __attribute__((always_inline)) {
    const double *in = d.value == 0 ? values + part.first_slot : local;
    contract<part_dim, n, d.value, Use::set_transposed>(shape.to_half[part.halves >> d.value & 1],
                                                        in, local);
  });
  LEAPWAVE_UNROLL
  for (int node = 0; node < n_nodes; ++node) {
    values[masters[part.first_master + node]] += local[node];
    values[part.first_slot + node] = 0;
  }
}

template <int dim, int degree>
void distribute(const Shape &shape, const HangingPart *parts, std::size_t n_parts,
                const Index *masters, double *values) {
  for (std::size_t i = 0; dim > 1 && i < n_parts; ++i)
    if (dim == 3 && parts[i].dimension == 2)
      distribute_part<2, degree + 1>(shape, parts[i], masters, values);
    else
      distribute_part<1, degree + 1>(shape, parts[i], masters, values);
}

template <int dim, int degree>
void condense(const Shape &shape, const HangingPart *parts, std::size_t n_parts,
              const Index *masters, double *values) {
  for (std::size_t i = 0; dim > 1 && i < n_parts; ++i)
    if (dim == 3 && parts[i].dimension == 2)
      condense_part<2, degree + 1>(shape, parts[i], masters, values);
    else
      condense_part<1, degree + 1>(shape, parts[i], masters, values);
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD

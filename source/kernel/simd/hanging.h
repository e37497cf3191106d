#pragma once

#include "tensor.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {

template <int part_dim, int n, int components>
LEAPWAVE_INLINE void distribute_part(const Shape &shape, const HangingPart &part,
                                     const Index *masters, Number *values) {
  constexpr int n_nodes = power(n, part_dim);
  Number local[n_nodes];
  LEAPWAVE_UNROLL
  for (int node = 0; node < n_nodes; ++node)
    local[node] = values[masters[part.first_master + node]];
  for_each_direction<part_dim>([&](auto d) __attribute__((always_inline)) {
    Number *out = components == 1 && d.value + 1 == part_dim ? values + part.first_slot : local;
    contract<part_dim, n, d.value, Use::set>(shape.to_half[part.halves >> d.value & 1], local, out);
  });
  for (int node = 0; components > 1 && node < n_nodes; ++node)
    values[slot_after(part.first_slot, node, lanes, components)] = local[node];
}

template <int part_dim, int n, int components>
LEAPWAVE_INLINE void condense_part(const Shape &shape, const HangingPart &part,
                                   const Index *masters, Number *values) {
  constexpr int n_nodes = power(n, part_dim);
  Number local[n_nodes];
  for (int node = 0; components > 1 && node < n_nodes; ++node)
    local[node] = values[slot_after(part.first_slot, node, lanes, components)];
  for_each_direction<part_dim>([&](auto d) __attribute__((always_inline)) {
    const Number *in = components == 1 && d.value == 0 ? values + part.first_slot : local;
    contract<part_dim, n, d.value, Use::set_transposed>(shape.to_half[part.halves >> d.value & 1],
                                                        in, local);
  });
  LEAPWAVE_UNROLL
  for (int node = 0; node < n_nodes; ++node) {
    values[masters[part.first_master + node]] += local[node];
    values[slot_after(part.first_slot, node, lanes, components)] = 0;
  }
}

template <int dim, int degree, int components>
void distribute(const Shape &shape, const HangingPart *parts, std::size_t n_parts,
                const Index *masters, Number *values) {
  for (std::size_t i = 0; dim > 1 && i < n_parts; ++i)
    for (int c = 0; c < components; ++c)
      if (dim == 3 && parts[i].dimension == 2)
        distribute_part<2, degree + 1, components>(shape, parts[i], masters, values + c * lanes);
      else
        distribute_part<1, degree + 1, components>(shape, parts[i], masters, values + c * lanes);
}

template <int dim, int degree, int components>
void condense(const Shape &shape, const HangingPart *parts, std::size_t n_parts,
              const Index *masters, Number *values) {
  for (std::size_t i = 0; dim > 1 && i < n_parts; ++i)
    for (int c = 0; c < components; ++c)
      if (dim == 3 && parts[i].dimension == 2)
        condense_part<2, degree + 1, components>(shape, parts[i], masters, values + c * lanes);
      else
        condense_part<1, degree + 1, components>(shape, parts[i], masters, values + c * lanes);
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD

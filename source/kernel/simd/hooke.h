#pragma once

#include "tensor.h"

// These functions apply a solid's law at one point. A matrix has a row for each component and a
// column for each direction.
namespace leapwave::kernel::LEAPWAVE_SIMD {

/// Calls work(row, column) for each entry.
template <int dim, typename Work>
LEAPWAVE_INLINE void for_each_entry(const Work &work) {
  LEAPWAVE_UNROLL
  for (int entry = 0; entry < dim * dim; ++entry)
    work(entry / dim, entry % dim);
}

/// Multiplies by J⁻¹, which takes a gradient to x, y and z, or by its transpose, which takes a
/// stress to the cell's directions.
template <int dim, bool full, bool transposed>
LEAPWAVE_INLINE void turn(const Number *inverse, Lanes (&matrix)[dim][dim]) {
  LEAPWAVE_UNROLL
  for (Lanes(&row)[dim] : matrix) {
    Lanes given[dim];
    LEAPWAVE_UNROLL
    for (int j = 0; j < dim; ++j)
      given[j] = row[j];
    LEAPWAVE_UNROLL
    for (int j = 0; j < dim; ++j) {
      row[j] = given[j] * load(inverse + (full ? j * dim + j : j) * lanes);
      LEAPWAVE_UNROLL
      for (int d = 0; d < dim; ++d)
        if (full && d != j)
          row[j] += given[d] * load(inverse + (transposed ? j * dim + d : d * dim + j) * lanes);
    }
  }
}

/// Takes a gradient to its stress.
template <int dim>
LEAPWAVE_INLINE void apply_hooke(Lanes lambda, Lanes mu, Lanes (&matrix)[dim][dim]) {
  Lanes trace = matrix[0][0];
  LEAPWAVE_UNROLL
  for (int d = 1; d < dim; ++d)
    trace += matrix[d][d];
  const Lanes pressure = lambda * trace, twice_mu = mu + mu;
  for_each_entry<dim>([&](int c, int d) __attribute__((always_inline)) {
    if (c == d)
      matrix[c][c] = pressure + twice_mu * matrix[c][c];
    else if (c < d)
      matrix[c][d] = matrix[d][c] = mu * (matrix[c][d] + matrix[d][c]);
  });
}

/// Takes a gradient to its flux, both in the cell's directions.
template <int dim, bool full>
LEAPWAVE_INLINE void apply_solid(const Number *inverse, const Number *moduli,
                                 Lanes (&matrix)[dim][dim]) {
  turn<dim, full, false>(inverse, matrix);
  apply_hooke<dim>(load(moduli), load(moduli + lanes), matrix);
  turn<dim, full, true>(inverse, matrix);
}

/// Applies the gradient, `law(node, matrix)` at each node, and the gradient's transpose. Going
/// plane by plane keeps most of the cell in the nearest cache. `in` may be `out`, as each plane is
/// read first.
template <int dim, int n, typename Law>
LEAPWAVE_INLINE void through_gradients(const Number *__restrict derivative, const Lanes *in,
                                       Lanes *out, const Law &law) {
  constexpr int n_nodes = power(n, dim), plane = n * n;
  Lanes upward[dim][dim > 2 ? n_nodes : 1], in_plane[dim][2][plane];
  if constexpr (dim > 2)
    for (int c = 0; c < dim; ++c)
      contract<dim, n, 2, Use::set>(derivative, in + c * n_nodes, upward[c]);
  for (int first = 0; first < n_nodes; first += plane) {
    for (int c = 0; c < dim; ++c) {
      contract<2, n, 0, Use::set>(derivative, in + c * n_nodes + first, in_plane[c][0]);
      contract<2, n, 1, Use::set>(derivative, in + c * n_nodes + first, in_plane[c][1]);
    }
    for (int i = 0; i < plane; ++i) {
      const auto stored = [&](int c, int d) __attribute__((always_inline))->Lanes & {
        return d < 2 ? in_plane[c][d][i] : upward[c][first + i];
      };
      Lanes matrix[dim][dim];
      for_each_entry<dim>([&](int c, int d)
                              __attribute__((always_inline)) { matrix[c][d] = stored(c, d); });
      law(first + i, matrix);
      for_each_entry<dim>([&](int c, int d)
                              __attribute__((always_inline)) { stored(c, d) = matrix[c][d]; });
    }
    for (int c = 0; c < dim; ++c) {
      contract<2, n, 0, Use::set_transposed>(derivative, in_plane[c][0], out + c * n_nodes + first);
      contract<2, n, 1, Use::add_transposed>(derivative, in_plane[c][1], out + c * n_nodes + first);
    }
  }
  if constexpr (dim > 2)
    for (int c = 0; c < dim; ++c)
      contract<dim, n, 2, Use::add_transposed>(derivative, upward[c], out + c * n_nodes);
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD

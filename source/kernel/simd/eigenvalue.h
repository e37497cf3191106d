#pragma once

#include "stiffness.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {

/// Bounds a tridiagonal matrix's largest eigenvalue from above, by bisection on its pivots.
inline Lanes largest_tridiagonal_eigenvalue(const Lanes *diagonal, const Lanes *coupling_squared,
                                            int size) {
  Lanes lower{};
  for (int i = 0; i < size; ++i)
    lower = diagonal[i] > lower ? diagonal[i] : lower;
  // The matrix is positive semidefinite, so no coupling exceeds the largest diagonal entry.
  Lanes upper = 3 * lower;
  for (int halving = 0; halving < 24; ++halving) {
    const Lanes shift = (lower + upper) / 2;
    Lanes pivot = shift - diagonal[0], least = pivot;
    for (int i = 1; i < size; ++i) {
      pivot = shift - diagonal[i] - coupling_squared[i - 1] / pivot;
      least = pivot < least ? pivot : least;
    }
    upper = least > 0 ? shift : upper;
    lower = least > 0 ? lower : shift;
  }
  return upper;
}

/// Runs Lanczos on M⁻¹K in the inner product of M. `apply(in, out)` is K.
template <int dim, int degree, int components, typename Apply>
LEAPWAVE_INLINE void lanczos(const Apply &apply, const Number *mass, Number *eigenvalue) {
  constexpr int n = degree + 1, n_points = power(n, dim), n_nodes = components * n_points;
  constexpr int most_steps = 24, n_steps = n_nodes < most_steps ? n_nodes : most_steps;
  Lanes inverse_mass[n_nodes], previous[n_nodes], current[n_nodes], next[n_nodes];
  Lanes diagonal[n_steps], coupling_squared[n_steps], norm_squared{};
  for (int node = 0; node < n_nodes; ++node) {
    // The top modes alternate in sign. The uneven heights give each of them a share.
    const int point = node % n_points;
    const int parity = (point % n + point / n % n + point / (n * n)) % 2;
    const Number height = 1 + (node * node * 37 + node * 11) % 101 / Number{25};
    inverse_mass[node] = 1 / load(mass + node % n_points * lanes);
    current[node] = Lanes{};
    next[node] = Lanes{} + (parity == 0 ? height : -height);
    norm_squared += load(mass + node % n_points * lanes) * next[node] * next[node];
  }
  for (int step = 0; step < n_steps; ++step) {
    Lanes norm{};
    for (int lane = 0; lane < lanes; ++lane)
      norm[lane] = __builtin_sqrt(norm_squared[lane]);
    // Once the Krylov space is exhausted, the lane goes on with zeros.
    const Lanes noise = step == 0 ? Lanes{} : Number(1e-7) * diagonal[0];
    const Lanes scale = norm > noise ? 1 / norm : Lanes{};
    for (int node = 0; node < n_nodes; ++node) {
      previous[node] = current[node];
      current[node] = scale * next[node];
    }
    apply(current, next);
    diagonal[step] = norm_squared = Lanes{};
    for (int node = 0; node < n_nodes; ++node)
      diagonal[step] += current[node] * next[node];
    for (int node = 0; node < n_nodes; ++node) {
      next[node] =
          inverse_mass[node] * next[node] - diagonal[step] * current[node] - norm * previous[node];
      norm_squared += load(mass + node % n_points * lanes) * next[node] * next[node];
    }
    norm_squared = scale > 0 ? norm_squared : Lanes{};
    coupling_squared[step] = norm_squared;
  }
  store(eigenvalue, largest_tridiagonal_eigenvalue(diagonal, coupling_squared, n_steps));
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD

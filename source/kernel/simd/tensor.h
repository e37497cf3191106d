#pragma once

#include "simd.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {

/// Returns the first point of a line along `direction` in a cube of n points a side.
template <int n, int direction>
LEAPWAVE_INLINE int line_start(int line) {
  constexpr unsigned stride = power(n, direction);
  const auto number = static_cast<unsigned>(line);
  return static_cast<int>(number % stride + number / stride * stride * n);
}

enum class Use { set, set_transposed, add, add_transposed };

/// Applies an n × n matrix along one direction of a cube. `in` may be `out`.
template <int dim, int n, int direction, Use use, typename Value>
LEAPWAVE_INLINE void contract(const Number *matrix, const Value *in, Value *out) {
  constexpr int stride = power(n, direction);
  constexpr bool transposed = use == Use::set_transposed || use == Use::add_transposed;
  constexpr int row = transposed ? 1 : n, column = transposed ? n : 1;
  constexpr int n_lines = power(n, dim - 1);
  const auto apply_to_line = [&](int line) __attribute__((always_inline)) {
    const int start = line_start<n, direction>(line);
    Value x[n];
    LEAPWAVE_UNROLL
    for (int j = 0; j < n; ++j)
      x[j] = in[start + j * stride];
    LEAPWAVE_UNROLL
    for (int i = 0; i < n; ++i) {
      Value sum = matrix[i * row] * x[0];
      if constexpr (use == Use::add || use == Use::add_transposed)
        sum += out[start + i * stride];
      LEAPWAVE_UNROLL
      for (int j = 1; j < n; ++j)
        sum += matrix[i * row + j * column] * x[j];
      out[start + i * stride] = sum;
    }
  };
  // Small cubes stay in registers if unrolled; large ones would overflow the instruction cache.
  if constexpr (n_lines * n <= 27) {
    LEAPWAVE_UNROLL
    for (int line = 0; line < n_lines; ++line)
      apply_to_line(line);
  } else {
    for (int line = 0; line < n_lines; ++line)
      apply_to_line(line);
  }
}

/// Holds the product of one-dimensional weights at each point of a cube.
template <int dim, int n>
struct TensorWeights {
  Number at[power(n, dim)];

  explicit TensorWeights(const Number *weights) {
    for (int point = 0; point < power(n, dim); ++point) {
      at[point] = 1;
      for (int d = 0, rest = point; d < dim; ++d, rest /= n)
        at[point] *= weights[rest % n];
    }
  }
};

/// Sets flux = metric · gradient at one point. Metric gives the entries' order.
template <int dim, Metric metric>
LEAPWAVE_INLINE void apply_metric(const Number *entries, const Lanes *gradient, Lanes *flux) {
  LEAPWAVE_UNROLL
  for (int d = 0; d < dim; ++d)
    flux[d] = load(entries + d * lanes) * gradient[d];
  if constexpr (metric == Metric::full) {
    LEAPWAVE_UNROLL
    for (int pair = 0; pair < dim * (dim - 1) / 2; ++pair) {
      const int d = pair / 2, e = pair == 0 ? 1 : 2;
      const Lanes entry = load(entries + (dim + pair) * lanes);
      flux[d] += entry * gradient[e];
      flux[e] += entry * gradient[d];
    }
  }
}

/// Calls joint(point, slot) for each point of a batch whose nodes lie side by side from that slot
/// on, and apart(point, slots) for each of the others.
template <int dim, int n, int components, typename Joint, typename Apart>
LEAPWAVE_INLINE void visit_points(const Batches &cells, const Batch &batch, const Joint &joint,
                                  const Apart &apart) {
  constexpr int n_rim_points = power(n, dim) - power(n - 2, dim);
  const Index *rim = cells.rim + batch.first_rim_index;
  const int n_joint = batch.n_joint_points;
  std::size_t slot = batch.first_inner_slot;
  for (int i = 0; i < n_joint; ++i, rim += 2)
    joint(rim[0], rim[1]);
  for (int i = n_joint; i < n_rim_points; ++i, rim += 1 + lanes)
    apart(rim[0], rim + 1);
  for (int z = dim > 2 ? 1 : 0; z < (dim > 2 ? n - 1 : 1); ++z)
    for (int y = dim > 1 ? 1 : 0; y < (dim > 1 ? n - 1 : 1); ++y) {
      LEAPWAVE_UNROLL
      for (int x = 1; x < n - 1; ++x, slot += components * lanes)
        joint((z * n + y) * n + x, slot);
    }
}

/// Reads a patch of each component in turn.
template <int dim, int n, int components>
LEAPWAVE_INLINE void read_patches(const Batches &cells, const Batch &batch, const Number *vector,
                                  Lanes *values) {
  constexpr int size = power(n, dim);
  visit_points<dim, n, components>(
      cells, batch,
      [&](std::size_t point, std::size_t slot) __attribute__((always_inline)) {
        LEAPWAVE_UNROLL
        for (int c = 0; c < components; ++c)
          values[c * size + point] = load(vector + c * lanes + slot);
      },
      [&](std::size_t point, const Index *slots) __attribute__((always_inline)) {
        LEAPWAVE_UNROLL
        for (int c = 0; c < components; ++c)
          values[c * size + point] = gather(vector + c * lanes, slots);
      });
}

template <int dim, int n, int components>
LEAPWAVE_INLINE void add_patches(const Batches &cells, const Batch &batch, const Lanes *values,
                                 Number *vector) {
  constexpr int size = power(n, dim);
  visit_points<dim, n, components>(
      cells, batch,
      [&](std::size_t point, std::size_t slot) __attribute__((always_inline)) {
        LEAPWAVE_UNROLL
        for (int c = 0; c < components; ++c)
          store(vector + c * lanes + slot,
                load(vector + c * lanes + slot) + values[c * size + point]);
      },
      [&](std::size_t point, const Index *slots) __attribute__((always_inline)) {
        // Two lanes may share a node, so they add in turn.
        const auto *value = reinterpret_cast<const Number *>(values + point);
        LEAPWAVE_UNROLL
        for (int lane = 0; lane < lanes; ++lane) {
          Number *node = vector + slots[lane];
          LEAPWAVE_UNROLL
          for (int c = 0; c < components; ++c)
            node[c * lanes] += value[c * size * lanes + lane];
        }
      });
}

/// These cells are in no patch, and list the slots of all their nodes.
template <int n_nodes, int components>
LEAPWAVE_INLINE void read_cells(const Index *slots, const Number *vector, Lanes *values) {
  for (int node = 0; node < n_nodes; ++node)
    for (int c = 0; c < components; ++c)
      values[c * n_nodes + node] = gather(vector + c * lanes, slots + node * lanes);
}

template <int n_nodes, int components>
LEAPWAVE_INLINE void add_cells(const Index *slots, const Lanes *values, Number *vector) {
  // Two lanes may share a node, so they add in turn.
  const auto *results = reinterpret_cast<const Number *>(values);
  for (int i = 0; i < n_nodes * lanes; ++i)
    for (int c = 0; c < components; ++c)
      vector[slots[i] + c * lanes] += results[c * n_nodes * lanes + i];
}

/// Calls work(Constant<width>) for a patch width that is known only at run time.
template <int degree, int width = 1, typename Work>
LEAPWAVE_INLINE void with_width(int wanted, const Work &work) {
  if constexpr (2 * width * degree <= max_patch_intervals)
    if (wanted > width) {
      with_width<degree, 2 * width>(wanted, work);
      return;
    }
  work(Constant<width>{});
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD

#pragma once

#include "tensor.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {

/// Fetches the vectors' next stretch while the arithmetic runs. Without it, memory and arithmetic
/// take turns, as a batch reads all its values in one burst. Asking for the nearest cache gains a
/// tenth on large 2D meshes.
struct Prefetcher {
  const Number *source, *target, *third;
  Index slot;

  template <int n_cache_lines>
  LEAPWAVE_INLINE void advance() {
    LEAPWAVE_UNROLL
    for (int line = 0; line < n_cache_lines; ++line, slot += 8) {
      __builtin_prefetch(source + slot, 0, 3);
      __builtin_prefetch(target + slot, 0, 3);
      __builtin_prefetch(third + slot, 0, 3);
    }
  }
};

/// Applies K on a patch with a constant diagonal metric. Each direction's mass matrix is diagonal,
/// so K is a sum of one-dimensional stiffness matrices, applied line by line.
template <int dim, int degree, int width>
class ConstantStiffness {
public:
  static constexpr int n = width * degree + 1;

  explicit ConstantStiffness(const Shape &shape) : across(LineWeights(shape).at) {
    for (int entry = 0; entry < (degree + 1) * (degree + 1); ++entry)
      stiffness[entry] = shape.stiffness[entry];
  }

  LEAPWAVE_INLINE void apply(const Number *metric, const Lanes *__restrict in,
                             Lanes *__restrict out, Prefetcher &prefetcher) const {
    constexpr int n_lines = power(n, dim - 1);
    constexpr int n_new_cache_lines = (power(n - 1, dim) * lanes + 7) / 8;
    for_each_direction<dim>([&](auto direction) __attribute__((always_inline)) {
      constexpr int d = direction.value;
      const Lanes coefficient = load(metric + d * lanes);
      for (int line = 0; line < n_lines; ++line) {
        prefetcher.advance<(n_new_cache_lines - 1) / (dim * n_lines) + 1>();
        const int start = line_start<n, d>(line);
        apply_to_line<power(n, d), (d > 0)>(coefficient * across.at[line], in + start, out + start);
      }
    });
  }

private:
  struct LineWeights {
    Number at[n] = {};
    explicit LineWeights(const Shape &shape) {
      for (int cell = 0; cell < width; ++cell)
        for (int i = 0; i <= degree; ++i)
          at[cell * degree + i] += shape.weights[i];
    }
  };

  template <int stride, bool add>
  LEAPWAVE_INLINE void apply_to_line(Lanes scale, const Lanes *in, Lanes *out) const {
    Lanes carried{};
    LEAPWAVE_UNROLL
    for (int cell = 0; cell < width; ++cell) {
      Lanes x[degree + 1];
      LEAPWAVE_UNROLL
      for (int j = 0; j <= degree; ++j)
        x[j] = in[(cell * degree + j) * stride];
      LEAPWAVE_UNROLL
      for (int i = 0; i <= degree; ++i) {
        Lanes sum = stiffness[i * (degree + 1)] * x[0];
        if (i == 0 && cell > 0)
          sum += carried;
        LEAPWAVE_UNROLL
        for (int j = 1; j <= degree; ++j)
          sum += stiffness[i * (degree + 1) + j] * x[j];
        Lanes &result = out[(cell * degree + i) * stride];
        if (i == degree && cell + 1 < width)
          carried = sum;
        else
          result = add ? result + scale * sum : scale * sum;
      }
    }
  }

  Number stiffness[(degree + 1) * (degree + 1)];
  TensorWeights<dim - 1, n> across;
};

/// Applies K on a cell with a metric at each node.
template <int dim, int degree, Metric metric>
LEAPWAVE_INLINE void apply_variable_stiffness(const Number *__restrict derivative,
                                              const Number *entries, const Lanes *in, Lanes *out) {
  constexpr int n = degree + 1, n_nodes = power(n, dim);
  constexpr int per_node = n_metric_entries(metric, dim) * lanes;
  Lanes gradients[dim][n_nodes];
  for_each_direction<dim>([&](auto d) __attribute__((always_inline)) {
    contract<dim, n, d.value, Use::set>(derivative, in, gradients[d.value]);
  });
  for (int node = 0; node < n_nodes; ++node) {
    // The metric is most of what a step reads.
    constexpr int ahead = n_nodes * per_node + 1024;
    LEAPWAVE_UNROLL
    for (int line = 0; line < per_node; line += 8)
      __builtin_prefetch(entries + node * per_node + line + ahead, 0, 2);
    Lanes gradient[dim], flux[dim];
    LEAPWAVE_UNROLL
    for (int d = 0; d < dim; ++d)
      gradient[d] = gradients[d][node];
    apply_metric<dim, metric>(entries + node * per_node, gradient, flux);
    LEAPWAVE_UNROLL
    for (int d = 0; d < dim; ++d)
      gradients[d][node] = flux[d];
  }
  for_each_direction<dim>([&](auto d) __attribute__((always_inline)) {
    constexpr Use use = d.value == 0 ? Use::set_transposed : Use::add_transposed;
    contract<dim, n, d.value, use>(derivative, gradients[d.value], out);
  });
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD

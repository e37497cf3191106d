#pragma once

#include "hooke.h"
#include "stiffness.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {

/// Reflecting the cell multiplies this matrix by `sign`. Applied to the even and the odd part of a
/// line, it takes half the multiplications.
template <int degree, int sign>
class MirroredMatrix {
public:
  static constexpr int n = degree + 1, n_pairs = n / 2, n_half = (n + 1) / 2;

  template <typename Entry>
  explicit MirroredMatrix(const Entry &entry) {
    for (int i = 0; i < n_half; ++i)
      for (int j = 0; j < n_half; ++j) {
        even[i][j] = j < n_pairs ? (entry(i, j) + entry(i, degree - j)) / 2 : entry(i, j);
        odd[i][j] = (entry(i, j) - entry(i, degree - j)) / 2;
      }
  }

  LEAPWAVE_INLINE void apply(const Lanes (&x)[n], Lanes (&y)[n]) const {
    Lanes sums[n_half], differences[n_pairs];
    LEAPWAVE_UNROLL
    for (int j = 0; j < n_half; ++j) {
      sums[j] = j < n_pairs ? x[j] + x[degree - j] : x[j];
      if (j < n_pairs)
        differences[j] = x[j] - x[degree - j];
    }
    LEAPWAVE_UNROLL
    for (int i = 0; i < n_half; ++i) {
      Lanes of_even = even[i][0] * sums[0], of_odd = odd[i][0] * differences[0];
      LEAPWAVE_UNROLL
      for (int j = 1; j < n_half; ++j) {
        of_even += even[i][j] * sums[j];
        if (j < n_pairs)
          of_odd += odd[i][j] * differences[j];
      }
      if (i < n_pairs) {
        y[i] = of_even + of_odd;
        y[degree - i] = sign > 0 ? of_even - of_odd : of_odd - of_even;
      } else {
        y[i] = sign > 0 ? of_even : of_odd;
      }
    }
  }

private:
  Number even[n_half][n_half], odd[n_half][n_half];
};

/// Applies a solid's K by one-dimensional matrices, on a patch along the axes with constant moduli.
///
/// With C = ∫ φ φ′ on a line, the block of two components is λ Cᵀ ⊗ C + μ C ⊗ Cᵀ. By parts,
/// Cᵀ = B − C, where B is ∓1 at the patch's two ends. So but for the patch's surface each component
/// gets λ + μ times one derivative of the others' share of the divergence.
template <int dim, int degree, int width>
class ConstantSolid {
public:
  static constexpr int n = width * degree + 1, plane = n * n, size = power(n, dim);

  explicit ConstantSolid(const Shape &shape)
      : stiffness([&](int i, int j) { return shape.stiffness[i * (degree + 1) + j]; }),
        slope([&](int i, int j) { return shape.derivative[i * (degree + 1) + j]; }),
        weak_slope([&](int i, int j) {
          return shape.weights[i] * shape.derivative[i * (degree + 1) + j];
        }) {
    for (int cell = 0; cell < width; ++cell)
      for (int i = 0; i <= degree; ++i)
        weights[cell * degree + i] += shape.weights[i];
  }

  LEAPWAVE_INLINE void apply(const Number *entries, const Lanes *__restrict in,
                             Lanes *__restrict out, Prefetcher &prefetcher) const {
    const Factors factors(entries);
    // This holds ∂u_z/∂z until each plane puts the rest of the divergence there.
    Lanes upward[dim > 2 ? size : 1];
    if constexpr (dim > 2)
      for (int i = 0; i < plane; ++i)
        differentiate<plane>(factors.inverse[2], in + 2 * size + i, upward + i);
    for (int z = 0; z < size / plane; ++z)
      in_plane(factors, dim > 2 ? weights[z] : 1, in + z * plane, out + z * plane,
               upward + z * plane, prefetcher);
    if constexpr (dim > 2) {
      for (int y = 0, i = 0; y < n; ++y)
        for (int x = 0; x < n; ++x, ++i) {
          prefetcher.advance<lines_a_turn>();
          const Number across = weights[x] * weights[y];
          for (int c = 0; c < dim; ++c)
            add_line<plane>(stiffness, across * factors.own[c][2], in + c * size + i,
                            out + c * size + i);
          add_coupling<plane>(
              factors, 2, across, [&](int k) { return upward[i + k * plane]; }, out + 2 * size + i);
        }
      add_surface<0, 2>(factors, in, out);
      add_surface<1, 2>(factors, in, out);
      add_surface<2, 0>(factors, in, out);
      add_surface<2, 1>(factors, in, out);
    }
    add_surface<0, 1>(factors, in, out);
    add_surface<1, 0>(factors, in, out);
  }

private:
  /// Each direction's loop over the lines fetches its share of the next patch.
  static constexpr int lines_a_turn = (dim * power(n - 1, dim) * lanes / 8) / (dim * size / n) + 1;

  struct Factors {
    Lanes inverse[dim], lambda, mu, own[dim][dim];

    LEAPWAVE_INLINE explicit Factors(const Number *entries)
        : lambda(load(entries + dim * lanes)), mu(load(entries + (dim + 1) * lanes)) {
      for (int d = 0; d < dim; ++d) {
        inverse[d] = load(entries + d * lanes);
        for (int c = 0; c < dim; ++c)
          own[c][d] = (c == d ? lambda + 2 * mu : mu) * inverse[d] * inverse[d];
      }
    }
  };

  /// Calls put(k, value) for each node of a line, with the cells' results summed where they meet.
  template <typename Matrix, typename Get, typename Put>
  LEAPWAVE_INLINE static void along_line(const Matrix &matrix, const Get &get, const Put &put) {
    Lanes carried{};
    LEAPWAVE_UNROLL
    for (int cell = 0; cell < width; ++cell) {
      Lanes x[degree + 1], y[degree + 1];
      LEAPWAVE_UNROLL
      for (int j = 0; j <= degree; ++j)
        x[j] = get(cell * degree + j);
      matrix.apply(x, y);
      if (cell > 0)
        y[0] += carried;
      carried = y[degree];
      LEAPWAVE_UNROLL
      for (int i = 0; i < degree; ++i)
        put(cell * degree + i, y[i]);
    }
    put(n - 1, carried);
  }

  template <int stride, bool add = true, typename Matrix>
  LEAPWAVE_INLINE static void add_line(const Matrix &matrix, Lanes scale, const Lanes *in,
                                       Lanes *out) {
    along_line(
        matrix, [&](int k) __attribute__((always_inline)) { return in[k * stride]; },
        [&](int k, Lanes value) __attribute__((always_inline)) {
          out[k * stride] = add ? out[k * stride] + scale * value : scale * value;
        });
  }

  /// Takes the mean of the derivatives where two cells meet.
  template <int stride>
  LEAPWAVE_INLINE void differentiate(Lanes scale, const Lanes *in, Lanes *out) const {
    const Lanes half = scale / 2;
    along_line(
        slope, [&](int k) __attribute__((always_inline)) { return in[k * stride]; },
        [&](int k, Lanes value) __attribute__((always_inline)) {
          out[k * stride] = (k % degree == 0 && k > 0 && k < n - 1 ? half : scale) * value;
        });
  }

  /// Adds (λ B − (λ + μ) C) others to out.
  template <int stride, typename Get>
  LEAPWAVE_INLINE void add_coupling(const Factors &factors, int d, Number across, const Get &others,
                                    Lanes *out) const {
    const Lanes scale = across * factors.inverse[d], ends = scale * factors.lambda,
                inner = ends + scale * factors.mu;
    along_line(
        weak_slope, others, [&](int k, Lanes value) __attribute__((always_inline)) {
          Lanes sum = out[k * stride] - inner * value;
          if (k == 0 || k == n - 1)
            sum += (k == 0 ? -ends : ends) * others(k);
          out[k * stride] = sum;
        });
  }

  /// Applies all terms along x and y.
  LEAPWAVE_INLINE void in_plane(const Factors &factors, Number weight, const Lanes *__restrict in,
                                Lanes *__restrict out, Lanes *__restrict upward,
                                Prefetcher &prefetcher) const {
    Lanes along_x[plane], along_y[plane];
    for (int x = 0; x < n; ++x)
      differentiate<n>(factors.inverse[1], in + size + x, along_y + x);
    const auto with_upward = [&](const Lanes *slopes, int i) __attribute__((always_inline)) {
      return dim > 2 ? slopes[i] + upward[i] : slopes[i];
    };
    for (int y = 0; y < n; ++y) {
      prefetcher.advance<lines_a_turn>();
      const Number across = weight * weights[y];
      differentiate<1>(factors.inverse[0], in + y * n, along_x + y * n);
      for (int c = 0; c < dim; ++c)
        add_line<1, false>(stiffness, across * factors.own[c][0], in + c * size + y * n,
                           out + c * size + y * n);
      add_coupling<1>(
          factors, 0, across, [&](int k) { return with_upward(along_y, y * n + k); }, out + y * n);
    }
    for (int x = 0; x < n; ++x) {
      prefetcher.advance<lines_a_turn>();
      const Number across = weight * weights[x];
      for (int c = 0; c < dim; ++c)
        add_line<n>(stiffness, across * factors.own[c][1], in + c * size + x, out + c * size + x);
      add_coupling<n>(
          factors, 1, across, [&](int k) { return with_upward(along_x, k * n + x); },
          out + size + x);
    }
    for (int i = 0; dim > 2 && i < plane; ++i)
      upward[i] = along_x[i] + along_y[i];
  }

  /// Adds μ C_c B_e in_e to out_c.
  template <int c, int e>
  LEAPWAVE_INLINE void add_surface(const Factors &factors, const Lanes *in, Lanes *out) const {
    const Lanes scale = factors.mu * factors.inverse[c] * factors.inverse[e];
    for (int line = 0; line < (dim > 2 ? n : 1); ++line)
      for (int end = 0; end < 2; ++end) {
        const int start = line * power(n, 3 - c - e) + end * (n - 1) * power(n, e);
        add_line<power(n, c)>(weak_slope, (2 * end - 1) * (dim > 2 ? weights[line] : 1) * scale,
                              in + e * size + start, out + c * size + start);
      }
  }

  MirroredMatrix<degree, 1> stiffness;
  MirroredMatrix<degree, -1> slope, weak_slope;
  Number weights[n] = {};
};

/// Applies a solid's K on a cell with moduli at each node.
template <int dim, int degree, Metric metric>
__attribute__((noinline)) void apply_variable_solid(const Number *derivative, const Number *entries,
                                                    const Lanes *in, Lanes *out) {
  constexpr bool full = metric == Metric::full;
  constexpr EntryCounts counts = entry_counts(metric, dim, dim);
  through_gradients<dim, degree + 1>(
      derivative, in, out, [&](int node, Lanes(&matrix)[dim][dim]) __attribute__((always_inline)) {
        const Number *own = entries + (counts.once + node * counts.each) * lanes;
        // The coefficients are most of what a step reads.
        constexpr int ahead = counts.total(power(degree + 1, dim)) * lanes + 1024;
        LEAPWAVE_UNROLL
        for (int line = 0; line < counts.each * lanes; line += 8)
          __builtin_prefetch(own + line + ahead, 0, 2);
        apply_solid<dim, full>(full ? own : entries, own + (counts.each - 2) * lanes, matrix);
      });
}

} // namespace leapwave::kernel::LEAPWAVE_SIMD

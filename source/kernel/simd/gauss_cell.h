#pragma once

#include "hooke.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {

/// Evaluates functions at the Gauss points of one cell a lane of a batch's patches.
template <int dim, int degree, int components>
struct GaussCell {
  static constexpr int n = degree + 1, n_points = power(n, dim), n_face_points = n_points / n;
  static constexpr int widest_patch =
      degree == 3 ? 2 : (degree > 4 ? 1 : max_patch_intervals / degree);
  using Patch = Lanes[components * power(widest_patch * degree + 1, dim)];
  using Values = Lanes[n_points];

  const Shape &shape;
  const TensorWeights<dim, n> weights{shape.gauss_weights};
  const TensorWeights<dim - 1, n> face_weights{shape.gauss_weights};

  __attribute__((noinline)) static void read(const Batches &cells, const Batch &batch,
                                             const double *vector, Lanes *patch) {
    with_width<degree>(batch.width, [&](auto width) {
      // As in the operator's sweep, a later stretch is fetched while this one is worked on.
      constexpr int ahead = components * 4096,
                    n_slots = components * power(width.value * degree, dim) * lanes;
      for (int slot = 0; slot < n_slots; slot += 8)
        __builtin_prefetch(vector + batch.first_inner_slot + ahead + slot, 0, 2);
      read_patches<dim, width.value * degree + 1, components>(cells, batch, vector, patch);
    });
  }

  LEAPWAVE_INLINE static void read(const Batches &cells, const Batch &batch, const Sum &sum,
                                   Lanes *patch) {
    read(cells, batch, sum.first, patch);
    if (sum.second == nullptr)
      return;
    Patch second;
    read(cells, batch, sum.second, second);
    for (int point = 0, n = components * power(batch.width * degree + 1, dim); point < n; ++point)
      patch[point] += sum.factor * second[point];
  }

  /// Calls work(cell, place) for each cell of a patch, x running fastest.
  template <typename Work>
  LEAPWAVE_INLINE static void for_each_cell(int width, const Work &work) {
    int place[3], cell = 0;
    for (place[2] = 0; place[2] < (dim > 2 ? width : 1); ++place[2])
      for (place[1] = 0; place[1] < (dim > 1 ? width : 1); ++place[1])
        for (place[0] = 0; place[0] < width; ++place[0])
          work(cell++, place);
  }

  LEAPWAVE_INLINE void interpolate(const Lanes *patch, int width, const int *place,
                                   Values *values) const {
    for (int c = 0; c < components; ++c)
      interpolate_one(patch + c * power(width * degree + 1, dim), width, place, values[c]);
  }

  __attribute__((noinline)) void interpolate_one(const Lanes *__restrict patch, int width,
                                                 const int *place, Lanes *__restrict values) const {
    const int side = width * degree + 1;
    const Lanes *corner = patch + ((place[2] * side + place[1]) * side + place[0]) * degree;
    Values local;
    LEAPWAVE_UNROLL
    for (int line = 0; line < n_face_points; ++line) {
      const Lanes *start = corner + (line / n * side + line % n) * side;
      LEAPWAVE_UNROLL
      for (int x = 0; x < n; ++x)
        local[line * n + x] = start[x];
    }
    for_each_direction<dim>([&](auto d) __attribute__((always_inline)) {
      contract<dim, n, d.value, Use::set>(shape.to_gauss, local,
                                          d.value + 1 == dim ? values : local);
    });
  }

  /// Points to one cell's coefficients. A stride is 0 for a constant.
  struct Coefficients {
    const double *metric, *masses;
    bool full;
    int metric_stride, mass_stride;

    Coefficients(const GaussBatches &gauss, std::size_t number, int cell) {
      const Batch &batch = gauss.cells.batches[number];
      const EntryCounts counts = entry_counts(batch.metric, dim, components);
      full = batch.metric == Metric::full;
      metric_stride = counts.each * lanes;
      mass_stride = batch.has_varying_mass ? lanes : 0;
      metric = gauss.coefficients + gauss.first_coefficient[number];
      masses = metric + counts.total(n_points) * lanes + cell * n_points * mass_stride;
    }

    LEAPWAVE_INLINE Lanes mass(int point) const { return load(masses + point * mass_stride); }
  };

  LEAPWAVE_INLINE Lanes mass_product(const Coefficients &coefficients, const Values *x,
                                     const Values *y) const {
    Lanes sum{};
    for (int c = 0; c < components; ++c) {
      LEAPWAVE_UNROLL
      for (int point = 0; point < n_points; ++point)
        sum += (weights.at[point] * coefficients.mass(point)) * (x[c][point] * y[c][point]);
    }
    return sum;
  }

  /// Writes each component's flux in reference coordinates, and returns the squared energy norm.
  __attribute__((noinline)) Lanes flux(const Coefficients &coefficients, const Values *__restrict x,
                                       Values *__restrict fluxes) const {
    for (int c = 0; c < components; ++c)
      for_each_direction<dim>([&](auto d) __attribute__((always_inline)) {
        contract<dim, n, d.value, Use::set>(shape.gauss_derivative, x[c],
                                            fluxes[c * dim + d.value]);
      });
    Lanes energy{};
    for (int point = 0; point < n_points; ++point) {
      Lanes gradient[components][dim], result[components][dim], density{};
      LEAPWAVE_UNROLL
      for (int i = 0; i < components * dim; ++i)
        result[i / dim][i % dim] = gradient[i / dim][i % dim] = fluxes[i][point];
      const double *entries = coefficients.metric + point * coefficients.metric_stride;
      if constexpr (components > 1) {
        if (coefficients.full)
          apply_solid<dim, true>(entries, entries + dim * dim * lanes, result);
        else
          apply_solid<dim, false>(coefficients.metric, entries + dim * lanes, result);
      } else if (coefficients.full) {
        apply_metric<dim, Metric::full>(entries, gradient[0], result[0]);
      } else {
        apply_metric<dim, Metric::diagonal>(entries, gradient[0], result[0]);
      }
      LEAPWAVE_UNROLL
      for (int i = 0; i < components * dim; ++i) {
        fluxes[i][point] = result[i / dim][i % dim];
        density += result[i / dim][i % dim] * gradient[i / dim][i % dim];
      }
      energy += weights.at[point] * density;
    }
    return energy;
  }

  /// Writes the outward flux through the lower (end = 0) or upper face of a direction.
  template <int direction>
  LEAPWAVE_INLINE void trace(const Lanes *fluxes, int end, Lanes *face) const {
    const double sign = end == 0 ? -1 : 1;
    for (int line = 0; line < n_face_points; ++line) {
      const Lanes *start = fluxes + line_start<n, direction>(line);
      Lanes sum{};
      LEAPWAVE_UNROLL
      for (int i = 0; i < n; ++i)
        sum += (sign * shape.gauss_to_end[end][i]) * start[i * power(n, direction)];
      face[line] = sum;
    }
  }
};

} // namespace leapwave::kernel::LEAPWAVE_SIMD

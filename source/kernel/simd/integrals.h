#pragma once

#include "gauss_cell.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {

LEAPWAVE_INLINE Lanes counted(const GaussBatches &gauss, std::size_t position) {
  return gauss.counted != nullptr ? load(gauss.counted + position) : Lanes{} + 1;
}

template <int dim, int degree, int components>
struct Integrals {
  using Cell = GaussCell<dim, degree, components>;
  using Values = typename Cell::Values;
  using Coefficients = typename Cell::Coefficients;
  static constexpr int n = Cell::n, n_points = Cell::n_points, n_face_points = Cell::n_face_points;

  static Products products(const GaussBatches &gauss, bool energy, const double *x, const double *y,
                           double *xx_of_cell) {
    const Cell cell{*gauss.cells.shape};
    typename Cell::Patch x_patch, y_patch;
    Values x_values[components], y_values[components], fluxes[components * dim];
    Lanes xx{}, xy{}, yy{};
    for (std::size_t number = gauss.first; number < gauss.last; ++number) {
      const Batch &batch = gauss.cells.batches[number];

      Cell::read(gauss.cells, batch, x, x_patch);
      if (y != nullptr)
        Cell::read(gauss.cells, batch, y, y_patch);
      Cell::for_each_cell(batch.width, [&](int in_patch, const int *place) {
        const std::size_t position = batch.first_cell + in_patch * lanes;
        const Lanes weight = counted(gauss, position);
        const Coefficients coefficients(gauss, number, in_patch);
        const auto squared = [&](const Values *values) {
          return energy ? cell.flux(coefficients, values, fluxes)
                        : cell.mass_product(coefficients, values, values);
        };
        cell.interpolate(x_patch, batch.width, place, x_values);
        const Lanes x_squared = weight * squared(x_values);
        xx += x_squared;
        if (xx_of_cell != nullptr)
          store(xx_of_cell + position, x_squared);
        if (y == nullptr)
          return;
        cell.interpolate(y_patch, batch.width, place, y_values);
        yy += weight * squared(y_values);
        xy += weight * (energy ? flux_product(cell, fluxes, x_values)
                               : cell.mass_product(coefficients, x_values, y_values));
      });
    }
    return {sum_lanes(xx), sum_lanes(xy), sum_lanes(yy)};
  }

  /// Returns ∫ flux · ∇x.
  static Lanes flux_product(const Cell &cell, const Values *fluxes, const Values *x) {
    Lanes sum{};
    for (int c = 0; c < components; ++c)
      for_each_direction<dim>([&](auto d) {
        Values gradient;
        contract<dim, n, d.value, Use::set>(cell.shape.gauss_derivative, x[c], gradient);
        for (int point = 0; point < n_points; ++point)
          sum += cell.weights.at[point] * gradient[point] * fluxes[c * dim + d.value][point];
      });
    return sum;
  }

  /// Returns ‖W + w⁻¹ div(w c²∇X)‖², taking the flux as a polynomial on the Gauss points.
  static Lanes cell_residual(const Cell &cell, const Coefficients &coefficients,
                             const Values *fluxes, const Lanes *w) {
    Values residual;
    for (int point = 0; point < n_points; ++point)
      residual[point] = coefficients.mass(point) * w[point];
    for_each_direction<dim>([&](auto d) __attribute__((always_inline)) {
      contract<dim, n, d.value, Use::add>(cell.shape.gauss_derivative, fluxes[d.value], residual);
    });
    Lanes sum{}, inverse_mass{};
    for (int point = 0; point < n_points; ++point) {
      if (point == 0 || coefficients.mass_stride > 0)
        inverse_mass = coefficients.mass(point) > 0 ? 1 / coefficients.mass(point) : Lanes{};
      sum += (cell.weights.at[point] * inverse_mass) * (residual[point] * residual[point]);
    }
    return sum;
  }

  /// Handles a cell's faces across one direction. A side of the patch has a buffer for each row of
  /// cells. The upper side's also carries each cell's upper flux to the next in the row.
  template <int d>
  LEAPWAVE_INLINE static void face_terms(const Cell &cell, const Lanes *fluxes, int width,
                                         const int *place, Lanes weight, double *buffers,
                                         double *terms) {
    const int row = place[d == 0 ? 1 : 0] + width * place[d == 2 ? 1 : 2];
    const int n_rows = power(width, dim - 1);
    double *lower = buffers + (2 * d * n_rows + row) * n_face_points * lanes;
    double *upper = lower + n_rows * n_face_points * lanes;
    Lanes face[n_face_points];
    cell.template trace<d>(fluxes, 0, face);
    if (place[d] == 0) {
      for (int point = 0; point < n_face_points; ++point)
        store(lower + point * lanes, face[point]);
    } else {
      Lanes sum{};
      for (int point = 0; point < n_face_points; ++point) {
        const Lanes jump = face[point] + load(upper + point * lanes);
        sum += cell.face_weights.at[point] * (jump * jump);
      }
      double *neighbour = terms - power(width, d) * lanes;
      store(terms, load(terms) + weight * sum);
      store(neighbour, load(neighbour) + weight * sum);
    }
    cell.template trace<d>(fluxes, 1, face);
    for (int point = 0; point < n_face_points; ++point)
      store(upper + point * lanes, face[point]);
  }

  static void residuals(const GaussBatches &gauss, ResidualLoop &loop) {
    const Cell cell{*gauss.cells.shape};
    typename Cell::Patch x_patch, w_patch;
    Values x[components], w[components], fluxes[components * dim];
    Lanes x_squared{}, x_energy_squared{}, w_squared{};
    double *buffers = loop.fluxes;
    const double *face_weights = loop.inner_face_weights;
    for (std::size_t number = gauss.first; number < gauss.last; ++number) {
      const Batch &batch = gauss.cells.batches[number];
      const int weight_stride = batch.has_varying_mass ? dim * lanes : 0;
      Cell::read(gauss.cells, batch, loop.x, x_patch);
      Cell::read(gauss.cells, batch, loop.w, w_patch);
      Cell::for_each_cell(batch.width, [&](int in_patch, const int *place) {
        const std::size_t position = batch.first_cell + in_patch * lanes;
        const Lanes weight = counted(gauss, position);
        const Coefficients coefficients(gauss, number, in_patch);
        cell.interpolate(x_patch, batch.width, place, x);
        cell.interpolate(w_patch, batch.width, place, w);
        x_squared += weight * cell.mass_product(coefficients, x, x);
        w_squared += weight * cell.mass_product(coefficients, w, w);
        x_energy_squared += weight * cell.flux(coefficients, x, fluxes);
        Lanes residual{};
        for (int c = 0; c < components; ++c)
          residual += cell_residual(cell, coefficients, fluxes + c * dim, w[c]);
        store(loop.cell_terms + position, residual);
        store(loop.face_terms + position, Lanes{});
        for_each_direction<dim>([&](auto d) __attribute__((always_inline)) {
          const Lanes face_weight = load(face_weights + in_patch * weight_stride + d.value * lanes);
          for (int c = 0; c < components; ++c)
            face_terms<d.value>(cell, fluxes[c * dim + d.value], batch.width, place, face_weight,
                                buffers + c * loop.flux_stride, loop.face_terms + position);
        });
      });
      buffers += 2 * dim * power(batch.width, dim - 1) * n_face_points * lanes;
      face_weights += dim * lanes + (power(batch.width, dim) - 1) * weight_stride;
    }
    loop.x_squared += sum_lanes(x_squared);
    loop.x_energy_squared += sum_lanes(x_energy_squared);
    loop.w_squared += sum_lanes(w_squared);
  }

  static void jumps(const Shape &shape, const FacePair *pairs, std::size_t n_pairs,
                    const double *weights, const double *fluxes, double *face_terms) {
    const TensorWeights<dim - 1, n> quadrature(shape.gauss_weights);
    int across[8][n_face_points];
    for (int orientation = 0; orientation < 8; ++orientation)
      for (int point = 0; point < n_face_points; ++point) {
        const bool swap = dim == 3 && (orientation & 4) != 0;
        const int i = swap ? point / n : point % n, j = swap ? point % n : point / n;
        across[orientation][point] = (dim > 1 && (orientation & 1) != 0 ? degree - i : i) +
                                     n * (dim > 2 && (orientation & 2) != 0 ? degree - j : j);
      }
    for (std::size_t number = 0; number < n_pairs; ++number) {
      const FacePair &pair = pairs[number];
      double other[n_face_points];
      for (int point = 0; point < n_face_points; ++point)
        other[point] = pair.flux[1] == FacePair::none ? 0 : fluxes[pair.flux[1] + point * lanes];
      // Fluxes are per unit of reference area, so the coarse side's shrinks with each halving.
      double share = 1;
      if (pair.halves != FacePair::whole)
        for_each_direction<dim - 1>([&](auto d) {
          contract<dim - 1, n, d.value, Use::set>(shape.gauss_to_half[pair.halves >> d.value & 1],
                                                  other, other);
          share /= 2;
        });
      double sum = 0;
      LEAPWAVE_UNROLL
      for (int point = 0; point < n_face_points; ++point) {
        const double jump =
            fluxes[pair.flux[0] + point * lanes] + share * other[across[pair.orientation][point]];
        sum += quadrature.at[point] * (jump * jump);
      }
      for (const Index position : pair.cell)
        if (position != FacePair::none)
          face_terms[position] += weights[number] * sum;
    }
  }

  static IntegralLoops table() { return {products, residuals, jumps}; }
};

} // namespace leapwave::kernel::LEAPWAVE_SIMD

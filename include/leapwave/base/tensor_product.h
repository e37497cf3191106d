#pragma once

#include <array>
#include <span>
#include <vector>

/// Polynomials on the unit cube as products of one-dimensional ones, with sizes known at run time.
/// This serves set-up, transfer and output; the time step uses the kernel.
namespace leapwave {

constexpr int max_points_1d = 11;
/// Room for one value at each point of a cell.
using CellValues = std::array<double, max_points_1d * max_points_1d * max_points_1d>;

constexpr int power(int base, int exponent) {
  int result = 1;
  for (int i = 0; i < exponent; ++i)
    result *= base;
  return result;
}

/// A quadrature rule on the unit interval.
struct Rule {
  std::vector<double> points, weights;

  /// The weights of the product rule.
  std::vector<double> tensor_weights(int dimension) const;
};

const Rule &gauss(int n_points);
const Rule &lobatto(int n_points);

struct Matrix1d {
  int n_rows = 0, n_columns = 0;
  /// By rows.
  std::array<double, max_points_1d * max_points_1d> entries;

  double operator()(int row, int column) const { return entries[row * n_columns + column]; }
  Matrix1d transposed() const;
};

/// From values at `nodes` to values, or derivatives, at offset + scale · `points`.
Matrix1d interpolation(std::span<const double> nodes, std::span<const double> points,
                       double offset = 0, double scale = 1);
Matrix1d differentiation(std::span<const double> nodes, std::span<const double> points,
                         double offset = 0, double scale = 1);

/// Applies one matrix in each direction. `in` may be `out`.
void apply_tensor(int dimension, const std::array<const Matrix1d *, 3> &matrices, const double *in,
                  double *out);

inline void apply_tensor(int dimension, const Matrix1d &matrix, const double *in, double *out) {
  apply_tensor(dimension, {&matrix, &matrix, &matrix}, in, out);
}

/// Applies `special` in one direction and `others` in the rest, as for a partial derivative.
inline void apply_tensor(int dimension, int direction, const Matrix1d &special,
                         const Matrix1d &others, const double *in, double *out) {
  std::array matrices{&others, &others, &others};
  matrices[direction] = &special;
  apply_tensor(dimension, matrices, in, out);
}

/// The points of a cube with n a side that lie on a face, in the face's own order.
std::vector<int> points_on_face(int dimension, int n, int face);

} // namespace leapwave

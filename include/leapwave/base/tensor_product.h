#pragma once

#include <array>
#include <span>
#include <vector>

/// These tensor-product polynomials have sizes known at run time. They serve set-up, transfer and
/// output; the time step uses the kernel.
namespace leapwave {

constexpr int max_points_1d = 11;
using CellValues = std::array<double, max_points_1d * max_points_1d * max_points_1d>;

constexpr int power(int base, int exponent) {
  int result = 1;
  for (int i = 0; i < exponent; ++i)
    result *= base;
  return result;
}

/// The points lie in the unit interval.
struct Rule {
  std::vector<double> points, weights;

  std::vector<double> tensor_weights(int dimension) const;
};

const Rule &gauss(int n_points);
const Rule &lobatto(int n_points);

struct Matrix1d {
  int n_rows = 0, n_columns = 0;
  /// The entries are stored by rows.
  std::array<double, max_points_1d * max_points_1d> entries;

  double operator()(int row, int column) const { return entries[row * n_columns + column]; }
  Matrix1d transposed() const;
};

/// These map values at `nodes` to values, or derivatives, at offset + scale · `points`.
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

/// Returns the face's points, in its own order, of a cube with n points a side.
std::vector<int> points_on_face(int dimension, int n, int face);

} // namespace leapwave

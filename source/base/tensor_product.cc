#include <leapwave/base/tensor_product.h>

#include <algorithm>

namespace leapwave {
namespace {

Matrix1d lagrange_basis(std::span<const double> nodes, std::span<const double> points,
                        double offset, double scale, bool differentiate) {
  Matrix1d matrix;
  matrix.n_rows = static_cast<int>(points.size());
  matrix.n_columns = static_cast<int>(nodes.size());
  for (int column = 0; column < matrix.n_columns; ++column) {
    double denominator = 1;
    for (int other = 0; other < matrix.n_columns; ++other)
      if (other != column)
        denominator *= nodes[column] - nodes[other];
    for (int row = 0; row < matrix.n_rows; ++row) {
      double value = 1, slope = 0;
      for (int other = 0; other < matrix.n_columns; ++other)
        if (other != column) {
          const double factor = offset + scale * points[row] - nodes[other];
          slope = slope * factor + value;
          value *= factor;
        }
      matrix.entries[row * matrix.n_columns + column] =
          (differentiate ? scale * slope : value) / denominator;
    }
  }
  return matrix;
}

/// Contracts the fastest index and makes the result's the slowest, so that after one pass a
/// direction the indices are back in their order.
template <int n_columns>
void contract_and_rotate(const Matrix1d &matrix, int n_lines, const double *__restrict in,
                         double *__restrict out) {
  for (int row = 0; row < matrix.n_rows; ++row) {
    std::array<double, n_columns> entries;
    std::copy_n(matrix.entries.data() + row * n_columns, n_columns, entries.data());
    for (int line = 0; line < n_lines; ++line) {
      double sum = 0;
#pragma GCC unroll 16
      for (int column = 0; column < n_columns; ++column)
        sum += entries[column] * in[line * n_columns + column];
      out[row * n_lines + line] = sum;
    }
  }
}

template <int... sizes>
constexpr auto contractions(std::integer_sequence<int, sizes...>) {
  return std::array{contract_and_rotate<sizes + 1>...};
}

} // namespace

std::vector<double> Rule::tensor_weights(int dimension) const {
  const int n = static_cast<int>(weights.size());
  std::vector<double> products(power(n, dimension), 1.);
  for (std::size_t point = 0; point < products.size(); ++point)
    for (int d = 0; d < dimension; ++d)
      products[point] *= weights[point / power(n, d) % n];
  return products;
}

Matrix1d Matrix1d::transposed() const {
  Matrix1d result;
  result.n_rows = n_columns;
  result.n_columns = n_rows;
  for (int row = 0; row < n_rows; ++row)
    for (int column = 0; column < n_columns; ++column)
      result.entries[column * n_rows + row] = (*this)(row, column);
  return result;
}

Matrix1d interpolation(std::span<const double> nodes, std::span<const double> points, double offset,
                       double scale) {
  return lagrange_basis(nodes, points, offset, scale, false);
}

Matrix1d differentiation(std::span<const double> nodes, std::span<const double> points,
                         double offset, double scale) {
  return lagrange_basis(nodes, points, offset, scale, true);
}

void apply_tensor(int dimension, const std::array<const Matrix1d *, 3> &matrices, const double *in,
                  double *out) {
  static constexpr auto by_size = contractions(std::make_integer_sequence<int, max_points_1d>());
  std::array<CellValues, 2> scratch;
  for (int d = 0; d < dimension; ++d) {
    int n_lines = 1;
    for (int other = 0; other < dimension; ++other)
      if (other != d)
        n_lines *= other < d ? matrices[other]->n_rows : matrices[other]->n_columns;
    double *target = d + 1 == dimension && in != out ? out : scratch[d % 2].data();
    by_size[matrices[d]->n_columns - 1](*matrices[d], n_lines, in, target);
    in = target;
  }
  if (in != out)
    std::copy_n(in, matrices[0]->n_rows, out);
}

std::vector<int> points_on_face(int dimension, int n, int face) {
  std::vector<int> points;
  for (int point = 0; point < power(n, dimension); ++point)
    if (point / power(n, face / 2) % n == face % 2 * (n - 1))
      points.push_back(point);
  return points;
}

} // namespace leapwave

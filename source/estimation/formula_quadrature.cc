#include <leapwave/base/parallel.h>
#include <leapwave/estimation/formula_quadrature.h>

namespace leapwave {

namespace {

/// With k + 4 points the gradient's own error is orthogonal to the leading error of a solution.
int n_points(const Space &space, bool for_gradients) {
  if (!for_gradients)
    return space.degree() + 3;
  return space.dimension() == 1 ? max_points_1d : std::min(space.degree() + 4, max_points_1d);
}

} // namespace

FormulaQuadrature::FormulaQuadrature(const Space &space, bool for_gradients)
    : space(space), sampler(space.sampler(gauss(n_points(space, for_gradients)))),
      to_points(interpolation(lobatto(space.degree() + 1).points, sampler.rule().points)),
      derivative(differentiation(sampler.rule().points, sampler.rule().points)),
      points(sampler.weights().size()) {}

void FormulaQuadrature::move_to(std::size_t cell) {
  index = cell;
  space.geometry().map(space.mesh().cells()[cell], sampler.rule().points, points.data());
  masses = sampler.masses(space.mesh().cells()[cell], space.media()[cell]);
}

void FormulaQuadrature::evaluate(const Combination &x, double *values) const {
  space.read(x.first, index, values);
  if (x.second != nullptr)
    for (double *next = values; const Index slot : space.slots_of(index))
      *next++ += x.factor * (*x.second)[slot];
  apply_tensor(space.dimension(), to_points, values, values);
}

void FormulaQuadrature::evaluate(const Formula &formula, double time, double *values) const {
  for (const Point &point : points)
    *values++ = formula(point, time);
}

double FormulaQuadrature::product(const double *a, const double *b) const {
  double sum = 0;
  for (std::size_t point = 0; point < size(); ++point)
    sum += masses[point] * a[point] * b[point];
  return sum;
}

double FormulaQuadrature::energy(const double *a) {
  const int dimension = space.dimension(), n = derivative.n_rows;
  const auto at = sampler.coefficients(space.mesh().cells()[index], space.media()[index]);
  // Each pass takes the derivative along one direction, line by line.
  std::array<CellValues, 3> slopes;
  const int n_points = static_cast<int>(at.size());
  for (int d = 0, stride = 1; d < dimension; ++d, stride *= n)
    for (int outer = 0; outer < n_points; outer += n * stride)
      for (int i = 0; i < n; ++i)
        for (int inner = 0; inner < stride; ++inner) {
          double slope = 0;
          for (int j = 0; j < n; ++j)
            slope += derivative(i, j) * a[outer + j * stride + inner];
          slopes[d][outer + i * stride + inner] = slope;
        }
  double sum = 0;
  for (int point = 0; point < n_points; ++point) {
    Point gradient{};
    for (int d = 0; d < dimension; ++d)
      gradient[d] = slopes[d][point];
    double square = 0;
    for (int d = 0; d < dimension; ++d)
      square += at[point].metric[d] * gradient[d] * gradient[d];
    for (int pair = 0; pair < dimension * (dimension - 1) / 2; ++pair)
      square +=
          2 * at[point].metric[dimension + pair] * gradient[pair / 2] * gradient[pair == 0 ? 1 : 2];
    sum += sampler.weights()[point] * square;
  }
  return sum;
}

Distance distance_to(const Space &space, const Combination &x, const Formula &formula, double time,
                     bool with_energy, const CellMarks &left_out) {

  FormulaQuadrature quadrature(space, with_energy);
  std::array<double, 2> sums{};
  parallel::together([&] {
    CellValues error, exact;
    for (std::size_t cell = 0; cell < space.mesh().n_cells(); ++cell) {
      if (!left_out.empty() && left_out[cell] != 0)
        continue;
      quadrature.move_to(cell);
      quadrature.evaluate(x, error.data());
      quadrature.evaluate(formula, time, exact.data());
      for (std::size_t point = 0; point < quadrature.size(); ++point)
        error[point] -= exact[point];
      sums[1] += quadrature.product(error.data(), error.data());
      sums[0] += with_energy ? quadrature.energy(error.data()) : 0;
    }
  });
  parallel::sum(sums);
  return {std::sqrt(sums[0]), std::sqrt(sums[1])};
}

} // namespace leapwave

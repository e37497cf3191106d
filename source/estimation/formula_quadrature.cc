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

void FormulaQuadrature::evaluate(const Combination &x, int component, double *values) const {
  space.read(x.first, index, values, component);
  if (x.second != nullptr)
    for (double *next = values; const Index slot : space.slots_of(index))
      *next++ += x.factor * (*x.second)[slot + space.offset(component)];
  apply_tensor(space.dimension(), to_points, values, values);
}

void FormulaQuadrature::evaluate(const Formula &formula, double time, int component,
                                 double *values) const {
  for (const Formula &own = formula.component(component); const Point &point : points)
    *values++ = own(point, time);
}

double FormulaQuadrature::product(const double *a, const double *b) const {
  double sum = 0;
  for (std::size_t point = 0; point < size(); ++point)
    sum += masses[point] * a[point] * b[point];
  return sum;
}

/// Each pass takes the derivative along one direction, line by line.
void FormulaQuadrature::differentiate(const CellValues &a, Slopes &slopes) const {
  const int dimension = space.dimension(), n = derivative.n_rows,
            n_points = static_cast<int>(size());
  for (int d = 0, stride = 1; d < dimension; ++d, stride *= n)
    for (int outer = 0; outer < n_points; outer += n * stride)
      for (int i = 0; i < n; ++i)
        for (int inner = 0; inner < stride; ++inner) {
          double slope = 0;
          for (int j = 0; j < n; ++j)
            slope += derivative(i, j) * a[outer + j * stride + inner];
          slopes[d][outer + i * stride + inner] = slope;
        }
}

double FormulaQuadrature::energy(std::span<const CellValues> components) {
  const int dimension = space.dimension(), n_points = static_cast<int>(size());
  std::array<Slopes, 3> all;
  for (std::size_t c = 0; c < components.size(); ++c)
    differentiate(components[c], all[c]);
  double sum = 0;
  law->reinit(space.mesh().cells()[index], space.media()[index]);
  Tensor slopes{};
  for (int point = 0; point < n_points; ++point) {
    for (std::size_t c = 0; c < components.size(); ++c)
      for (int d = 0; d < dimension; ++d)
        slopes[c][d] = all[c][d][point];
    const Tensor flux = law->flux(point, slopes);
    for (std::size_t c = 0; c < components.size(); ++c)
      sum += sampler.weights()[point] * dot(flux[c], slopes[c]);
  }
  // A pure rotation may leave a negative rounding error.
  return std::max(sum, 0.);
}

Distance distance_to(const Space &space, const Combination &x, const Formula &formula, double time,
                     bool with_energy, const CellMarks &left_out) {
  FormulaQuadrature quadrature(space, with_energy);
  std::array<double, 2> sums{};
  parallel::together([&] {
    std::vector<CellValues> errors(space.n_components());
    CellValues exact;
    for (std::size_t cell = 0; cell < space.mesh().n_cells(); ++cell) {
      if (!left_out.empty() && left_out[cell] != 0)
        continue;
      quadrature.move_to(cell);
      for (int c = 0; CellValues & error : errors) {
        quadrature.evaluate(x, c, error.data());
        quadrature.evaluate(formula, time, c++, exact.data());
        for (std::size_t point = 0; point < quadrature.size(); ++point)
          error[point] -= exact[point];
        sums[1] += quadrature.product(error.data(), error.data());
      }
      sums[0] += with_energy ? quadrature.energy(errors) : 0;
    }
  });
  parallel::sum(sums);
  return {std::sqrt(sums[0]), std::sqrt(sums[1])};
}

} // namespace leapwave

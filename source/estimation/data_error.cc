#include <leapwave/base/parallel.h>
#include <leapwave/estimation/data_error.h>
#include <leapwave/estimation/dirichlet_data.h>
#include <leapwave/estimation/formula_quadrature.h>

namespace leapwave {
namespace {

template <typename Visit>
void for_each_counted_cell(const Norms &norms, const CellMarks &left_out, const Visit &visit) {
  FormulaQuadrature quadrature(norms.space());
  parallel::together([&] {
    for (std::size_t cell = 0; cell < norms.space().mesh().n_cells(); ++cell)
      if (left_out.empty() || left_out[cell] == 0) {
        quadrature.move_to(cell);
        visit(cell, quadrature);
      }
  });
}

/// Visits each cell with the products of F and F − f.
template <typename Visit>
void compare(const Norms &norms, const CellMarks &left_out, const Vector &nodal,
             const Formula &formula, double time, const Visit &visit) {
  CellValues values, errors;
  for_each_counted_cell(norms, left_out,
                        [&](std::size_t cell, const FormulaQuadrature &quadrature) {
                          Products own;
                          for (int c = 0; c < norms.space().n_components(); ++c) {
                            quadrature.evaluate(nodal, c, values.data());
                            quadrature.evaluate(formula, time, c, errors.data());
                            for (std::size_t point = 0; point < quadrature.size(); ++point)
                              errors[point] = values[point] - errors[point];
                            own.xx += quadrature.product(values.data(), values.data());
                            own.xy += quadrature.product(values.data(), errors.data());
                            own.yy += quadrature.product(errors.data(), errors.data());
                          }
                          visit(cell, own);
                        });
}

} // namespace

DataError::DataError(const Norms &norms, const VolumeSource &source)
    : norms(norms), source(source),
      left_out(source.is_zero()
                   ? CellMarks()
                   : united(norms.left_out(), cells_at_dirichlet_values(norms.space()))) {}

const Products &DataError::shape_products() {
  if (of_shape)
    return *of_shape;
  std::array<double, 3> sums{};
  compare(norms, left_out, source.product()->nodal_shape, source.product()->shape, 0,
          [&](std::size_t, const Products &own) {
            sums = {sums[0] + own.xx, sums[1] + own.xy, sums[2] + own.yy};
          });
  parallel::sum(sums);
  return of_shape.emplace(Products{sums[0], sums[1], sums[2]});
}

std::vector<double> DataError::distances(const std::vector<Sample> &samples) {
  std::vector<double> result(samples.size());
  if (source.is_zero())
    return result;
  if (source.product()) {
    const Formula &signal = source.product()->signal;
    std::ranges::transform(samples, result.begin(), [&](const Sample &sample) {
      const double exact = signal({}, sample.time);
      double miss = -exact;
      for (const auto [time, weight] : sample.stencil)
        miss += weight * signal({}, time);
      return norm_of_sum(shape_products(), miss, exact);
    });
    return result;
  }
  struct Nodal {
    Vector function;
    CellValues in_cell;
  };
  std::map<double, Nodal> at_steps;
  for (const Sample &sample : samples)
    for (const TimeWeight &tap : sample.stencil)
      if (!at_steps.contains(tap.time))
        at_steps[tap.time].function = source.at(tap.time);
  CellValues errors;
  for_each_counted_cell(norms, left_out, [&](std::size_t, const FormulaQuadrature &quadrature) {
    for (int c = 0; c < norms.space().n_components(); ++c) {
      for (auto &[time, nodal] : at_steps)
        quadrature.evaluate(nodal.function, c, nodal.in_cell.data());
      for (std::size_t i = 0; i < samples.size(); ++i) {
        quadrature.evaluate(source.formula, samples[i].time, c, errors.data());
        for (const auto [time, weight] : samples[i].stencil) {
          const CellValues &values = at_steps.at(time).in_cell;
          for (std::size_t point = 0; point < quadrature.size(); ++point)
            errors[point] -= weight * values[point];
        }
        result[i] += quadrature.product(errors.data(), errors.data());
      }
    }
  });
  parallel::sum(result);
  for (double &value : result)
    value = std::sqrt(value);
  return result;
}

DataError::Extremes DataError::extremes(double begin, double end, int n_times) const {
  Extremes result{std::vector<double>(norms.space().mesh().n_cells())};
  if (source.is_zero())
    return result;
  std::vector<double> times(source.product() ? 100 * n_times : n_times);
  for (std::size_t i = 0; i < times.size(); ++i)
    times[i] =
        std::lerp(begin, end, static_cast<double>(i) / static_cast<double>(times.size() - 1));
  if (source.product())
    times = {std::ranges::max(times, {},
                              [&](double t) { return std::abs(source.product()->signal({}, t)); })};
  for (const double time : times) {
    const Vector nodal = source.at(time);
    result.norm = std::max(result.norm, norms.norm(Norm::l2, nodal));
    compare(norms, left_out, nodal, source.formula, time,
            [&](std::size_t cell, const Products &own) {
              result.squares[cell] = std::max(result.squares[cell], own.yy);
            });
  }
  return result;
}

double DataError::derivative(int order, double time, double step) const {
  if (!source.formula.depends_on_time())
    return 0;
  Vector difference = source.at(time);
  double weight = 1;
  for (int i = 1; i <= order; ++i) {
    weight *= -(order + 1. - i) / i;
    mix(weight, source.at(time + i * step), 1, difference);
  }
  return norms.norm(Norm::l2, difference) / std::pow(step, order);
}

} // namespace leapwave

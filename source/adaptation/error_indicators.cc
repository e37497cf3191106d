#include <leapwave/adaptation/error_indicators.h>
#include <leapwave/base/parallel.h>

#include <numeric>

namespace leapwave {
namespace {

double total(const std::vector<double> &of_cell) {
  return parallel::sum(std::reduce(of_cell.begin(), of_cell.end()));
}

std::vector<double> weighted_sum(double a, std::vector<double> x, double b,
                                 const std::vector<double> &y) {
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] = a * x[i] + b * y[i];
  return x;
}

ErrorIndicators zero_indicators(const Space &space) {
  ErrorIndicators indicators;
  indicators.mesh = space.shared_mesh();
  indicators.degree = space.degree();
  indicators.medium_is_uniform = has_uniform_medium(space);
  const std::size_t n_cells = space.mesh().n_cells();
  indicators.shape = indicators.growth = indicators.source = std::vector<double>(n_cells);
  indicators.travelling.assign(n_cells, 1);
  for (std::size_t cell = 0; cell < n_cells; ++cell) {
    const double diameter = space.geometry().diameter(space.mesh().cells()[cell]);
    indicators.crossing_times.push_back(static_cast<float>(diameter / space.media()[cell].slowest));
    indicators.speeds.push_back(space.media()[cell].fastest);
  }
  return indicators;
}

} // namespace

double relative_interpolation_error(int degree, double phase) {
  return std::pow(phase, degree) * std::tgamma(degree + 1) /
         (std::tgamma(2 * degree + 1) * std::sqrt(2 * degree + 1));
}

double time_coefficient_at(int order, double at_order_2, double frequency) {
  // Higher derivatives weigh the upper part of a pulse's band.
  constexpr double band = 1.3;
  // Each two orders multiply the phase error by ω²/30.
  return at_order_2 * std::pow(std::pow(band * frequency, 2) / 30, order / 2 - 1);
}

ErrorIndicators compute_indicators(Estimator &estimator, const StepSolution &now, double until,
                                   double end) {
  const Space &space = estimator.space();
  const Norms &norms = estimator.norms();
  const Vector &u = now.displacement(), &v = now.velocity;
  const Vector au = now.applied_displacement(), av = estimator.op().apply(v);
  ErrorIndicators indicators = zero_indicators(space);

  // U alone is blind whenever it passes through zero, so each indicator has a term from V̄ too.
  const auto kinetic = norms.squares(Norm::l2, v), of_velocity = norms.squares(Norm::energy, v);
  const auto energies = weighted_sum(1, norms.squares(Norm::energy, u), 1, kinetic);
  const auto rates = weighted_sum(1, norms.squares(Norm::l2, au), 1, of_velocity);
  indicators.norm = std::sqrt(std::max(total(energies), 0.));
  // Where a wave has only just begun, the quotient means nothing.
  const double omega2 = indicators.norm > 0 ? std::min(total(rates) / std::pow(indicators.norm, 2),
                                                       std::pow(2 / now.time_step, 2))
                                            : 0;
  if (indicators.norm > 0) {
    indicators.frequency = std::sqrt(omega2);
    // A steady part of U lowers ω, but not the frequency of what moves.
    const double speed2 = total(kinetic),
                 moving = speed2 > 0 ? std::max(omega2, total(of_velocity) / speed2) : omega2;
    EllipticEstimator &elliptic = estimator.elliptic;
    indicators.shape =
        weighted_sum(1, elliptic.cell_squares(u, au, Norm::energy), moving > 0 ? 1 / moving : 0,
                     elliptic.cell_squares(v, av, Norm::energy));
    indicators.growth = weighted_sum(omega2 * omega2, elliptic.cell_squares(u, au, Norm::l2),
                                     omega2, elliptic.cell_squares(v, av, Norm::l2));
    if (space.medium().has_dirichlet_values())
      parallel::together([&] {
        const auto of_values = [&](Norm norm, int derivative) {
          return estimator.boundary.cell_squares(norm, derivative, now.time, now.time_step);
        };
        indicators.shape =
            weighted_sum(1, std::move(indicators.shape), 1, of_values(Norm::energy, 0));
        indicators.growth =
            weighted_sum(1, std::move(indicators.growth), 1, of_values(Norm::l2, 2));
      });

    if (indicators.medium_is_uniform && space.medium().waves().size() == 1)
      indicators.flows = energy_fluxes(space, u, v, energies);

    // A cell's indicator exceeds the error of interpolating a sine by up to this factor.
    constexpr double margin = 3;
    const double unit_error = std::pow(margin * relative_interpolation_error(space.degree(), 1), 2);
    for (std::size_t cell = 0; cell < energies.size(); ++cell)
      if (indicators.shape[cell] > 0 && energies[cell] > 0) {
        const double phase2 = std::max(omega2, rates[cell] / energies[cell]) *
                              std::pow(indicators.crossing_times[cell], 2);
        indicators.travelling[cell] =
            static_cast<float>(std::min(1., unit_error * std::pow(phase2, space.degree()) *
                                                energies[cell] / indicators.shape[cell]));
      }
    indicators.time_coefficient =
        time_coefficient_at(now.order,
                            std::hypot(norms.norm(Norm::l2, estimator.op().apply(now.acceleration)),
                                       indicators.frequency * norms.norm(Norm::l2, av)) /
                                (12 * std::sqrt(2)),
                            indicators.frequency);
  }
  indicators.source = estimator.data.extremes(now.time, until, 16).squares;
  const double room = (end - now.time) / now.order;
  if (room > now.time_step / 4)
    indicators.source_coefficient =
        estimator.data.derivative(now.order, now.time, std::min(now.time_step, room)) *
        TimeScheme::of_order(now.order).source_error;
  indicators.total_shape = std::sqrt(total(indicators.shape));
  indicators.total_growth = std::sqrt(total(indicators.growth) + total(indicators.source));
  return indicators;
}

ErrorIndicators source_indicators(Estimator &estimator, const TimeSettings &time) {
  ErrorIndicators indicators = zero_indicators(estimator.space());
  DataError::Extremes extremes = estimator.data.extremes(time.start, time.end, 16);
  indicators.source = std::move(extremes.squares);
  indicators.total_growth = std::sqrt(total(indicators.source));
  indicators.norm = extremes.norm;
  return indicators;
}

} // namespace leapwave

#include <leapwave/adaptation/survey.h>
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

Survey blank_survey(const Space &space) {
  Survey survey;
  survey.mesh = space.shared_mesh();
  survey.degree = space.degree();
  survey.medium_is_uniform = has_uniform_medium(space);
  const std::size_t n_cells = space.mesh().n_cells();
  survey.shape = survey.growth = survey.source = std::vector<double>(n_cells);
  survey.travelling.assign(n_cells, 1);
  for (std::size_t cell = 0; cell < n_cells; ++cell) {
    const double diameter = space.geometry().diameter(space.mesh().cells()[cell]);
    survey.crossing_times.push_back(static_cast<float>(diameter / space.media()[cell].slowest));
    survey.speeds.push_back(space.media()[cell].fastest);
  }
  return survey;
}

} // namespace

double relative_interpolation_error(int degree, double phase) {
  return std::pow(phase, degree) * std::tgamma(degree + 1) /
         (std::tgamma(2 * degree + 1) * std::sqrt(2 * degree + 1));
}

double time_coefficient_at(int order, double at_order_2, double frequency) {
  // Higher derivatives weigh the upper part of a pulse's band.
  constexpr double band = 1.3;
  return order == 2 ? at_order_2 : at_order_2 * std::pow(band * frequency, 2) / 30;
}

Survey take_survey(Estimator &estimator, const Instant &now, double until, double end) {
  const Space &space = estimator.space();
  const Norms &norms = estimator.norms();
  const Vector &u = now.displacement(), &v = now.velocity;
  const Vector au = now.applied_displacement(), av = estimator.op().apply(v);
  Survey survey = blank_survey(space);

  // U alone is blind whenever it passes through zero, so each figure has a term from V̄ too.
  const auto kinetic = norms.squares(Norm::l2, v), of_velocity = norms.squares(Norm::energy, v);
  const auto energies = weighted_sum(1, norms.squares(Norm::energy, u), 1, kinetic);
  const auto rates = weighted_sum(1, norms.squares(Norm::l2, au), 1, of_velocity);
  survey.norm = std::sqrt(std::max(total(energies), 0.));
  // Where a wave has only just begun, the quotient means nothing.
  const double omega2 = survey.norm > 0 ? std::min(total(rates) / std::pow(survey.norm, 2),
                                                   std::pow(2 / now.time_step, 2))
                                        : 0;
  if (survey.norm > 0) {
    survey.frequency = std::sqrt(omega2);
    // A steady part of U lowers ω, but not the frequency of what moves.
    const double speed2 = total(kinetic),
                 moving = speed2 > 0 ? std::max(omega2, total(of_velocity) / speed2) : omega2;
    Functionals &functionals = estimator.functionals;
    survey.shape =
        weighted_sum(1, functionals.cell_squares(u, au, Norm::energy), moving > 0 ? 1 / moving : 0,
                     functionals.cell_squares(v, av, Norm::energy));
    survey.growth = weighted_sum(omega2 * omega2, functionals.cell_squares(u, au, Norm::l2), omega2,
                                 functionals.cell_squares(v, av, Norm::l2));
    if (space.medium().is_driven())
      parallel::together([&] {
        const auto of_values = [&](Norm norm, int derivative) {
          return estimator.boundary.cell_squares(norm, derivative, now.time, now.time_step);
        };
        survey.shape = weighted_sum(1, std::move(survey.shape), 1, of_values(Norm::energy, 0));
        survey.growth = weighted_sum(1, std::move(survey.growth), 1, of_values(Norm::l2, 2));
      });

    if (survey.medium_is_uniform && !space.medium().is_solid())
      survey.flows = flows_of(space, u, v, energies);

    // A cell's indicator exceeds the error of interpolating a sine by up to this factor.
    constexpr double margin = 3;
    const double unit_error = std::pow(margin * relative_interpolation_error(space.degree(), 1), 2);
    for (std::size_t cell = 0; cell < energies.size(); ++cell)
      if (survey.shape[cell] > 0 && energies[cell] > 0) {
        const double phase2 = std::max(omega2, rates[cell] / energies[cell]) *
                              std::pow(survey.crossing_times[cell], 2);
        survey.travelling[cell] =
            static_cast<float>(std::min(1., unit_error * std::pow(phase2, space.degree()) *
                                                energies[cell] / survey.shape[cell]));
      }
    survey.time_coefficient =
        time_coefficient_at(now.order,
                            std::hypot(norms.norm(Norm::l2, estimator.op().apply(now.acceleration)),
                                       survey.frequency * norms.norm(Norm::l2, av)) /
                                (12 * std::sqrt(2)),
                            survey.frequency);
  }
  survey.source = estimator.data.extremes(now.time, until, 16).squares;
  const double room = (end - now.time) / now.order;
  if (room > now.time_step / 4)
    survey.source_coefficient =
        estimator.data.derivative(now.order, now.time, std::min(now.time_step, room)) *
        (now.order == 2 ? 1. / 12 : 11. / 720);
  survey.total_shape = std::sqrt(total(survey.shape));
  survey.total_growth = std::sqrt(total(survey.growth) + total(survey.source));
  return survey;
}

Survey survey_source(Estimator &estimator, const Parameters::Time &time) {
  Survey survey = blank_survey(estimator.space());
  DataError::Extremes extremes = estimator.data.extremes(time.start, time.end, 16);
  survey.source = std::move(extremes.squares);
  survey.total_growth = std::sqrt(total(survey.source));
  survey.norm = extremes.norm;
  return survey;
}

} // namespace leapwave

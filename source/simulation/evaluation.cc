#include <leapwave/base/parallel.h>
#include <leapwave/estimation/formula_quadrature.h>
#include <leapwave/simulation/evaluation.h>

namespace leapwave {

double energy_of(const Norms &norms, const Instant &now, const SharpAccount *account) {
  const double speed = account != nullptr && !norms.leaves_out_cells() && now.order == 2
                           ? account->moment.velocity_norm
                           : norms.whole_norm(Norm::l2, now.true_velocity(), &now.extent);
  return (speed * speed +
          std::pow(norms.whole_norm(Norm::energy, now.displacement(), &now.extent), 2)) /
         2;
}

Errors true_errors(const Space &space, const Instant &now, const Parameters::Equation &equation,
                   bool is_start) {
  Errors errors;
  const CellMarks layer = space.cells_in_layer();
  if (equation.exact_displacement) {
    const Distance both =
        distance_to(space, now.displacement(), *equation.exact_displacement, now.time, true, layer);
    errors.displacement = both.energy;
    errors.displacement_l2 = both.l2;
  }
  if (equation.exact_velocity) {
    errors.velocity =
        distance_to(space, now.true_velocity(), *equation.exact_velocity, now.time, false, layer)
            .l2;
    Vector staggered = now.staggered_velocity();
    // V exceeds the true velocity by a quarter of what V̄ does.
    if (now.corrected_velocity)
      mix(-0.25, combined(1, now.velocity, -1, now.true_velocity()), 1, staggered);
    errors.staggered_velocity = is_start ? 0
                                         : distance_to(space, staggered, *equation.exact_velocity,
                                                       now.time - now.time_step / 2, false, layer)
                                               .l2;
  }
  return errors;
}

void keep_largest(Errors &largest, const Errors &now) {
  for (const auto kind : {&Errors::displacement, &Errors::displacement_l2, &Errors::velocity,
                          &Errors::staggered_velocity})
    largest.*kind = std::max(largest.*kind, now.*kind);
}

long next_stride(const Parameters &parameters, long n_dofs, const Clock &clock, long longest) {

  if (parameters.estimation.stride > 0)
    return parameters.estimation.stride - clock.step % parameters.estimation.stride;
  const double n_steps = (clock.end - parameters.time.start) / clock.time_step;
  // A small mesh can afford more evaluations than the least number.
  const double affordable =
      (parameters.estimation.functional == FunctionalKind::reconstruction ? 2e5 : 2e6) /
      static_cast<double>(n_dofs);
  // An evaluation costs about 30 steps, and order 4 takes fewer. The energy alone needs few.
  const bool only_has_energy = parameters.estimation.functional == FunctionalKind::off &&
                               !parameters.equation.exact_displacement &&
                               !parameters.equation.exact_velocity;
  const double least = parameters.time.order == 2 ? 28 : only_has_energy ? 6 : 22;
  const double n_evaluations = std::max({least, n_steps / 240, std::min(affordable, n_steps / 4)});
  const double mean = std::min(n_steps / n_evaluations, static_cast<double>(longest));
  std::uint64_t hash = (clock.step + 1) * 0x9e3779b97f4a7c15;
  hash = (hash ^ hash >> 31) * 0xbf58476d1ce4e5b9;
  const double uniform = std::ldexp(static_cast<double>(hash >> 11), -53);
  return mean <= 1 ? 1 : std::lround(mean * (0.5 + uniform));
}

Summary summarise(const Model &model, const Progress &progress) {
  const Parameters &parameters = model.parameters;
  Summary summary = progress.summary;
  summary.dimension = parameters.dimension;
  summary.degree = parameters.degree;
  summary.order = parameters.time.order;
  summary.ranks = parallel::n_ranks();
  summary.steps = progress.clock.step;
  summary.time = progress.clock.time();
  summary.time_step = progress.clock.time_step;
  summary.dofs.mean = summary.steps > 0 ? progress.dof_steps / static_cast<double>(summary.steps)
                                        : static_cast<double>(summary.dofs.max);
  if (parameters.mesh_change.strategy == Strategy::tolerance)
    summary.tolerance = parameters.mesh_change.tolerance;
  if (wants_sharp(parameters) && progress.recorded_step >= 0)
    summary.sharp = progress.sharp.total;
  if (wants_published(parameters) && progress.recorded_step >= 0)
    summary.published = progress.published.total;
  const bool has_own_estimator =
      model.functional.plug_in && model.functional.kind != FunctionalKind::kelly;
  summary.caveats = list_caveats(parameters, model.medium, has_own_estimator, progress.findings);
  return summary;
}

} // namespace leapwave

#include <leapwave/base/parallel.h>
#include <leapwave/estimation/formula_quadrature.h>
#include <leapwave/solver/error_postprocessor.h>
#include <leapwave/space/lumped_norms.h>

namespace leapwave {

double energy_of(const Norms &norms, const StepSolution &now, const SharpAccumulator *sharp) {
  if (gauss_rule_inflates_energy(norms.space()))
    return std::pow(lumped_norm(*now.op, now.true_velocity()), 2) / 2 +
           potential_energy(*now.op, now.displacement());
  const double speed = sharp != nullptr && !norms.leaves_out_cells() && !now.corrected_velocity
                           ? sharp->moment.velocity_norm
                           : norms.whole_norm(Norm::l2, now.true_velocity(), &now.active);
  return (speed * speed +
          std::pow(norms.whole_norm(Norm::energy, now.displacement(), &now.active), 2)) /
         2;
}

Errors true_errors(const Space &space, const StepSolution &now, const Shot &shot, bool is_start) {
  Errors errors;
  const CellMarks layer = space.cells_in_layer();
  if (shot.exact_displacement) {
    const Distance both =
        distance_to(space, now.displacement(), *shot.exact_displacement, now.time, true, layer);
    errors.displacement = both.energy;
    errors.displacement_l2 = both.l2;
  }
  if (shot.exact_velocity) {
    errors.velocity =
        distance_to(space, now.true_velocity(), *shot.exact_velocity, now.time, false, layer).l2;
    Vector staggered = now.staggered_velocity();
    // V exceeds the true velocity by a quarter of what V̄ does.
    if (now.corrected_velocity)
      mix(-0.25, combined(1, now.velocity, -1, now.true_velocity()), 1, staggered);
    errors.staggered_velocity = is_start ? 0
                                         : distance_to(space, staggered, *shot.exact_velocity,
                                                       now.time - now.time_step / 2, false, layer)
                                               .l2;
  }
  return errors;
}

long next_stride(const PlacedShot &shot, long n_dofs, const Clock &clock, long longest) {
  const SolverSettings &settings = shot.settings;

  if (settings.estimation.stride > 0)
    return settings.estimation.stride - clock.step % settings.estimation.stride;
  const double n_steps = (clock.end - settings.time.start) / clock.time_step;
  // A small mesh can afford more evaluations than the least number.
  const double affordable =
      (settings.estimation.functional == FunctionalKind::reconstruction ? 2e5 : 2e6) /
      static_cast<double>(n_dofs);
  // An evaluation costs about 30 steps, and order 4 takes fewer. The energy alone needs few.
  const bool only_has_energy = settings.estimation.functional == FunctionalKind::off &&
                               !shot.given.exact_displacement && !shot.given.exact_velocity;
  const double least = settings.time.scheme().n_sweeps == 1 ? 28 : only_has_energy ? 6 : 22;
  const double n_evaluations = std::max({least, n_steps / 240, std::min(affordable, n_steps / 4)});
  const double mean = std::min(n_steps / n_evaluations, static_cast<double>(longest));
  std::uint64_t hash = (clock.step + 1) * 0x9e3779b97f4a7c15;
  hash = (hash ^ hash >> 31) * 0xbf58476d1ce4e5b9;
  const double uniform = std::ldexp(static_cast<double>(hash >> 11), -53);
  return mean <= 1 ? 1 : std::lround(mean * (0.5 + uniform));
}

} // namespace leapwave

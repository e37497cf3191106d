
#include <leapwave/time_integration/time_integrator.h>

#include "cubic_spline.h"
#include "quintic_spline.h"

namespace leapwave {

StepSolution TimeIntegrator::observe(double time) {
  // Observing must not change which blocks the run activates.
  ActiveSet set = active_set;
  const ActiveRanges &active = set.ranges();
  StepSolution now{time, time_step, &op, &u, staggered_velocity()};
  now.order = scheme.order;
  Vector &g = now.acceleration = acceleration(time, now.velocity, set);
  if (memory)
    now.memory_force = memory->force(u, active);

  if (scheme.spline_degree == 3 && discretization.highest_level > 0) {
    Vector &defect = now.local_step_defect.emplace(op.apply(u, &active));
    active.mix(1, g, 1, defect);
    if (sources)
      active.mix(-1, source_terms->forcing.function(read_load(time, {1}, nullptr), active), 1,
                 defect);
    if (memory)
      active.mix(1, *now.memory_force, 1, defect);
    for (const Index slot : space.layout().dirichlet)
      defect[slot] = 0;
    space.distribute_constraints(defect, &active);
  }

  damper.damp_after(now.velocity.data(), active, g.data());
  space.distribute_constraints(g, &active);
  active.mix(time_step / 2, g, 1, now.velocity);
  space.distribute_constraints(now.velocity, &active);

  if (scheme.velocity_correction != 0) {
    now.damping_force = damper.taken(active);
    Vector &v = now.corrected_velocity.emplace(
        second_difference(time, grid.central(), now.velocity, 1, g, set));
    active.mix(1, now.velocity, -scheme.velocity_correction, v);
  }
  now.active = active;
  return now;
}

std::unique_ptr<Spline> TimeIntegrator::spline(const StepSolution &now) {
  if (scheme.spline_degree == 3)
    return std::make_unique<CubicSpline>(now);

  ActiveSet set(discretization, now.active);
  const ActiveRanges &active = now.active;
  const double time = now.time, square = time_step * time_step;
  const Weights twice{1, -2, 1};
  Vector e1 = active.combined(6, now.velocity, -6, now.true_velocity());
  QuinticSpline::Differences differences;
  auto &[d2, d3, e2] = differences;
  d2 = second_difference(
      time, twice, active.combined(square, now.acceleration, 0, now.acceleration), 1, e1, set);
  e2 = second_difference(time, composed(twice, grid.central()), std::exchange(e1, {}), 1 / square,
                         d2, set);
  d3 = second_difference(time, composed(twice, twice), d2, 1, e2, set);
  accelerator.free_scratch();

  const auto subtract_forces = [this, &now, &active, time, twice](int n_differences,
                                                                  Vector &residual) {
    if (sources)
      active.mix(-1,
                 source_terms->forcing.function(
                     read_load(time, n_differences == 0 ? Weights{1} : twice, nullptr), active),
                 1, residual);
    if (memory && n_differences == 0)
      active.mix(1, *now.memory_force, 1, residual);
    // The step took a mean of the damping force over three steps, as it does of F.
    // δ²V̄ = 6 (V̄ − v)
    const double share = n_differences == 0 ? -0.5 : 6;
    damper.add(share, now.velocity, active, residual.data());
    damper.add(-share, now.true_velocity(), active, residual.data());
    for (const auto [slot, force] :
         n_differences == 0 ? now.damping_force : std::span<const Entry>())
      residual[slot] += force;
  };
  return std::make_unique<QuinticSpline>(now, grid, std::move(differences), subtract_forces);
}

} // namespace leapwave

// What a scheme tells of its present step.

#include <leapwave/stepping/scheme.h>

#include "cubic_spline.h"
#include "quintic_spline.h"

namespace leapwave {

Instant Scheme::observe(double time) {
  // Looking must not change which cells the run wakes.
  Vigil vigil = sentry.vigil;
  const Extent &extent = vigil.extent();
  Instant now{time, time_step, &op, &u, staggered_velocity()};
  now.order = order;
  Vector &g = now.acceleration = acceleration(time, now.velocity, vigil);
  if (memory)
    now.memory_force = memory->force(u, extent);

  if (order == 2 && discretization.highest_level > 0) {
    Vector &defect = now.filter_defect.emplace(op.apply(u, &extent));
    extent.mix(1, g, 1, defect);
    if (sources)
      extent.mix(-1, drive->forcing.function(read_load(time, {1}, nullptr), extent), 1, defect);
    if (memory)
      extent.mix(1, *now.memory_force, 1, defect);
    for (const Index slot : space.layout().dirichlet)
      defect[slot] = 0;
    space.conform(defect, &extent);
  }

  if (order == 2)
    damper.damp_at_once(now.velocity.data(), extent, g.data());
  space.conform(g, &extent);
  extent.mix(time_step / 2, g, 1, now.velocity);
  space.conform(now.velocity, &extent);

  if (order == 4) {
    now.damping_force = damper.taken(extent);
    Vector &v = now.corrected_velocity.emplace(
        second_difference(time, grid.central(), now.velocity, 1, g, vigil));
    extent.mix(1, now.velocity, -1. / 6, v);
  }
  now.extent = extent;
  return now;
}

std::unique_ptr<Spline> Scheme::spline(const Instant &now) {
  if (order == 2)
    return std::make_unique<CubicSpline>(now);

  Vigil vigil{Awake(space, now.extent)};
  const Extent &extent = now.extent;
  const double time = now.time, square = time_step * time_step;
  const Weights twice{1, -2, 1};
  Vector e1 = extent.combined(6, now.velocity, -6, now.true_velocity());
  QuinticSpline::Differences differences;
  auto &[d2, d3, e2] = differences;
  d2 = second_difference(
      time, twice, extent.combined(square, now.acceleration, 0, now.acceleration), 1, e1, vigil);
  e2 = second_difference(time, composed(twice, grid.central()), std::exchange(e1, {}), 1 / square,
                         d2, vigil);
  d3 = second_difference(time, composed(twice, twice), d2, 1, e2, vigil);
  accelerator.free_scratch();

  const auto subtract_forces = [this, &now, &extent, time, twice](int n_differences,
                                                                  Vector &residual) {
    if (sources)
      extent.mix(-1,
                 drive->forcing.function(
                     read_load(time, n_differences == 0 ? Weights{1} : twice, nullptr), extent),
                 1, residual);
    if (memory && n_differences == 0)
      extent.mix(1, *now.memory_force, 1, residual);
    // The step took a mean of the damping force over three steps, as it does of F.
    // δ²V̄ = 6 (V̄ − v)
    const double share = n_differences == 0 ? -0.5 : 6;
    damper.add(share, now.velocity, extent, residual.data());
    damper.add(-share, now.true_velocity(), extent, residual.data());
    for (const auto [slot, force] :
         n_differences == 0 ? now.damping_force : std::span<const Entry>())
      residual[slot] += force;
  };
  return std::make_unique<QuinticSpline>(now, grid, std::move(differences), subtract_forces);
}

} // namespace leapwave

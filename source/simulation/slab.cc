#include <leapwave/adaptation/initial_data.h>
#include <leapwave/adaptation/noise_filter.h>
#include <leapwave/adaptation/transfer.h>
#include <leapwave/estimation/left_out.h>
#include <leapwave/simulation/slab.h>

namespace leapwave {

void Slab::start_from_initial_data() {
  Vector displacement = initial_function(space(), parameters().equation.initial_displacement);
  data_miss_the_boundary = initial_data_miss_the_boundary(space(), displacement);
  leapfrog.start(parameters().time.start, std::move(displacement),
                 initial_function(space(), parameters().equation.initial_velocity));
}

void Slab::start_from(const Slab &old, const Instant &before, const MeshPair &pair) {
  const TransferKind kind = parameters().mesh_change.transfer;
  if (kind == TransferKind::staggered && discretization.time_step == before.time_step) {
    leapfrog.start_staggered(before.time, pair.interpolate(before.displacement),
                             pair.interpolate(before.staggered_velocity()));
    return;
  }
  if (kind != TransferKind::elliptic || space().mesh().has_same_cells(old.space().mesh())) {
    leapfrog.start(before.time, pair.interpolate(before.displacement), pair.interpolate(before.velocity));
    return;
  }
  EllipticTransfer transfer(pair, united(pair.carry(boundary_cells_left_out(old.space())), boundary_cells_left_out(space())));
  // A U holds the point sources' F, and A V̄ its rate. Each mesh has its own spike for them.
  const auto moved = [&](const Vector &x, Vector applied, const std::function<double(const PointSource &)> &strength) {
    if (parameters().sources.empty())
      return transfer.move(x, applied);
    Vector spike = old.leapfrog.sources().points.load(strength);
    multiply(1, old.space().inverse_mass(), spike);
    mix(-1, spike, 1, applied);
    spike = leapfrog.sources().points.load(strength);
    return transfer.move(x, applied, &spike);
  };
  const double time = before.time, step = before.time_step;
  Vector displacement = moved(before.displacement, before.applied_displacement,
                              [&](const PointSource &source) { return source.signal({}, time); });
  leapfrog.start(time, std::move(displacement),
                 moved(before.velocity, old.space().apply(before.velocity), [&](const PointSource &source) {
                   return (source.signal({}, time + step) - source.signal({}, time - step)) / (2 * step);
                 }));
}

Instant Slab::observe_without_noise(double time, double stable_step) {
  Vector displacement = leapfrog.displacement();
  const Vector velocity = leapfrog.staggered_velocity();
  remove_noise(discretization, leapfrog, time, stable_step);
  Instant clean = observe(time);
  leapfrog.start_staggered(time, std::move(displacement), velocity);
  return clean;
}

Instant Slab::observe(double time) const {
  Instant instant = leapfrog.observe(time);
  if (parameters().estimation.functional != FunctionalKind::off)
    instant.applied_acceleration = space().apply(instant.acceleration);
  return instant;
}

} // namespace leapwave

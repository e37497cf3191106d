#include <leapwave/adaptation/initial_data.h>
#include <leapwave/adaptation/noise_filter.h>
#include <leapwave/adaptation/transfer.h>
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
    leapfrog.start_staggered(before.time, pair.interpolate(before.displacement()),
                             pair.interpolate(before.staggered_velocity()));
    return;
  }
  if (kind != TransferKind::elliptic || space().mesh().has_same_cells(old.space().mesh())) {
    leapfrog.start(before.time, pair.interpolate(before.displacement()),
                   pair.interpolate(before.velocity));
    return;
  }
  // A X is zero on Dirichlet nodes, so next to values other than zero it tells nothing.
  const auto at_values = [&](const Space &of) {
    return parameters().boundary.dirichlet_value.is_zero()
               ? CellMarks()
               : of.cells_touching(BoundaryKind::dirichlet);
  };
  EllipticTransfer transfer(pair, united(pair.carry(at_values(old.space())), at_values(space())));
  // A X has spikes at point sources and on absorbing faces, which each mesh forms in its own way.
  const bool has_spikes =
      !parameters().sources.empty() || space().domain().medium.has(BoundaryKind::absorbing);
  const auto moved = [&](const Vector &x, const Vector &applied, const Vector &rate,
                         const std::function<double(const PointSource &)> &strength) {
    if (!has_spikes)
      return transfer.move(x, applied);
    Vector smooth = old.leapfrog.concentrated_load(strength, rate);
    multiply(-1, old.space().inverse_mass(), smooth);
    mix(1, applied, 1, smooth);
    const Vector spike = leapfrog.concentrated_load(strength, pair.interpolate(rate));
    return transfer.move(x, smooth, &spike);
  };
  const double time = before.time, step = before.time_step;
  const auto signal = [&](const PointSource &source) { return source.signal({}, time); };
  const auto signal_rate = [&](const PointSource &source) {
    return (source.signal({}, time + step) - source.signal({}, time - step)) / (2 * step);
  };
  Vector displacement =
      moved(before.displacement(), before.applied_displacement, before.velocity, signal);
  leapfrog.start(
      time, std::move(displacement),
      moved(before.velocity, old.space().apply(before.velocity), before.acceleration, signal_rate));
}

Instant Slab::observe_without_noise(double time, double stable_step, double allowance) {
  Vector displacement = leapfrog.displacement();
  const Vector velocity = leapfrog.staggered_velocity();
  remove_noise(discretization, leapfrog, time, stable_step, allowance);
  Instant clean = leapfrog.observe(time);
  leapfrog.start_staggered(time, std::move(displacement), velocity);
  return clean;
}

} // namespace leapwave

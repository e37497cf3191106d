// How a scheme starts from a state, and gives one.

#include <leapwave/stepping/scheme.h>

#include <leapwave/base/assertion.h>
#include <leapwave/base/parallel.h>

namespace leapwave {
namespace {

constexpr std::string_view sponge_lag = "sponge lag";

} // namespace

void Scheme::start(double time, State state, double earlier_step) {
  const bool is_synchronized = state.has(field::velocity);
  LEAPWAVE_ASSERT(is_synchronized || earlier_step == time_step,
                  "a staggered state keeps its time step");
  u = state.take(field::displacement);
  Vector velocity = state.take(is_synchronized ? field::velocity : field::staggered_velocity);
  const std::optional<Vector> lag =
      state.has(sponge_lag) ? std::optional(state.take(sponge_lag)) : std::nullopt;

  damper.set_lag(lag ? &*lag : nullptr);

  if (drive != nullptr)
    for (const Index slot : space.layout().dirichlet)
      u[slot] = velocity[slot] = 0;
  put_boundary_values(time, {1}, u.data());
  const Weights backward{-1 / time_step, 1 / time_step, 0};
  put_boundary_values(time, backward, velocity.data());
  space.conform(u);
  space.conform(velocity);
  sentry.begin(u, velocity);
  if (memory)
    memory->take_fields(state, u, earlier_step);
  LEAPWAVE_ASSERT(state.n_components() == 0, "the scheme knows each field of its state");

  if (order == 4 && earlier_step != time_step) {
    change_step_of_velocity(time, earlier_step, velocity);
    put_boundary_values(time, backward, velocity.data());
  }
  if (is_synchronized)
    stagger(time, velocity);
  set_velocity(velocity);
}

/// V̄ = v + δ²v/6. The Dirichlet nodes come with V^{n−1/2}.
void Scheme::change_step_of_velocity(double time, double earlier_step, Vector &velocity) {
  Vigil &vigil = sentry.vigil;
  const Extent &extent = vigil.extent();
  Vector staggered = velocity;
  stagger(time, staggered);
  const Vector g = acceleration(time, staggered, vigil);
  const double share = (1 - std::pow(earlier_step / time_step, 2)) / 6;
  put_boundary_values(time, composed(grid.central(), {-share, 1 + 2 * share, -share}),
                      velocity.data());
  space.conform(velocity, &extent);
  Vector difference = second_difference(time, grid.central(), velocity, 1, g, vigil);
  extent.mix(share, difference, 1, velocity);
  if (has_lag() && earlier_step == 0) {
    extent.scale(-1 / (12 * time_step * time_step), difference);
    damper.set_lag(&difference);
  }
}

/// Solves V + Δt/2 G = V̄, in which damping makes G depend on V. Only the second sweep of order 4
/// and the viscosity of a solid's layer need more than one round, and each of those gains a factor
/// of three or more.
void Scheme::stagger(double time, Vector &velocity) {
  constexpr int most_rounds = 16;
  constexpr double precision = 1e-8;
  Vigil &vigil = sentry.vigil;
  const Extent &extent = vigil.extent();
  const bool iterates =
      drive != nullptr &&
      ((order == 4 && space.medium().has(BoundaryKind::absorbing)) || drive->viscosity.exists());
  const Vector mean = iterates ? velocity : Vector();
  for (int round = 1; round <= most_rounds; ++round) {
    Vector miss = acceleration(time, velocity, vigil);
    if (order == 2)
      damper.damp_at_once(velocity.data(), extent, miss.data());
    extent.scale(time_step / 2, miss);
    if (round > 1)
      extent.mix(1, extent.combined(1, velocity, -1, mean), 1, miss);
    for (const Index slot : space.layout().dirichlet)
      miss[slot] = 0;
    damper.undo_response(order, miss);
    space.conform(miss, &extent);
    extent.mix(-1, miss, 1, velocity);
    if (!iterates ||
        parallel::max(extent.largest(miss)) <= precision * parallel::max(extent.largest(velocity)))
      break;
  }
}

void Scheme::set_velocity(const Vector &staggered) {
  const Extent &extent = sentry.vigil.extent();
  unfused_velocity.assign(n_unfused, 0.);
  extent.for_slots(n_unfused, [&](Index first, Index count) {
    for (Index slot = first; slot < first + count; ++slot)
      unfused_velocity[slot] = space.valences()[slot] > 0 ? staggered[slot] : 0;
  });

  accumulator.assign(space.n_slots(), 0.);
  const Vector &inverse_mass = op.inverse_mass();
  extent.slots.within({n_unfused, space.n_slots()}, [&](Index first, Index count) {
    for (Index slot = first; slot < first + count; ++slot)
      if (inverse_mass[slot] != 0)
        accumulator[slot] = -staggered[slot] / (time_step * inverse_mass[slot]);
  });
}

State Scheme::with_memories(State state) const {
  if (has_lag()) {
    Vector lag = space.zeros();
    damper.read_lag(lag);
    space.conform(lag);
    state.add(sponge_lag, std::move(lag));
  }
  if (memory)
    memory->add_fields(state, true);
  return state;
}

State Scheme::blank_state() const {
  State result;
  result.add(field::displacement, {}).add(field::staggered_velocity, {});
  if (has_lag())
    result.add(sponge_lag, {});
  if (memory)
    memory->add_fields(result, false);
  return result;
}

State Scheme::state() const {
  State result;
  result.add(field::displacement, u).add(field::staggered_velocity, staggered_velocity());
  return with_memories(std::move(result));
}

State Scheme::synchronized_state(const Instant &now) const {
  State result;
  result.add(field::displacement, u).add(field::velocity, now.velocity);
  return with_memories(std::move(result));
}

} // namespace leapwave

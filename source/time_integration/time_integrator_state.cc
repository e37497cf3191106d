
#include <leapwave/time_integration/time_integrator.h>

#include <leapwave/base/assertion.h>
#include <leapwave/base/parallel.h>

namespace leapwave {
namespace {

constexpr std::string_view sponge_lag = "sponge lag";

} // namespace

void TimeIntegrator::start(double time, State state, double earlier_step) {
  const bool is_synchronized = state.has(field::velocity);
  LEAPWAVE_ASSERT(is_synchronized || earlier_step == time_step,
                  "a staggered state keeps its time step");
  u = state.take(field::displacement);
  Vector velocity = state.take(is_synchronized ? field::velocity : field::staggered_velocity);
  const std::optional<Vector> lag =
      state.has(sponge_lag) ? std::optional(state.take(sponge_lag)) : std::nullopt;

  damper.set_lag(lag ? &*lag : nullptr);

  if (source_terms != nullptr)
    for (const Index slot : space.layout().dirichlet)
      u[slot] = velocity[slot] = 0;
  put_boundary_values(time, {1}, u.data());
  const Weights backward{-1 / time_step, 1 / time_step, 0};
  put_boundary_values(time, backward, velocity.data());
  space.distribute_constraints(u);
  space.distribute_constraints(velocity);
  active_set.begin(u, velocity);
  if (memory)
    memory->take_fields(state, u, earlier_step);
  LEAPWAVE_ASSERT(state.n_components() == 0, "the integrator knows each field of its state");

  if (scheme.velocity_correction != 0 && earlier_step != time_step) {
    change_step_of_velocity(time, earlier_step, velocity);
    put_boundary_values(time, backward, velocity.data());
  }
  if (is_synchronized)
    stagger(time, velocity);
  set_velocity(velocity);
}

/// V̄ = v + δ²v/6. The Dirichlet nodes come with V^{n−1/2}.
void TimeIntegrator::change_step_of_velocity(double time, double earlier_step, Vector &velocity) {
  ActiveSet &set = active_set;
  const ActiveRanges &active = set.ranges();
  Vector staggered = velocity;
  stagger(time, staggered);
  const Vector g = acceleration(time, staggered, set);
  const double share = (1 - std::pow(earlier_step / time_step, 2)) * scheme.velocity_correction;
  put_boundary_values(time, composed(grid.central(), {-share, 1 + 2 * share, -share}),
                      velocity.data());
  space.distribute_constraints(velocity, &active);
  Vector difference = second_difference(time, grid.central(), velocity, 1, g, set);
  active.mix(share, difference, 1, velocity);
  if (has_lag() && earlier_step == 0) {
    active.scale(-1 / (12 * time_step * time_step), difference);
    damper.set_lag(&difference);
  }
}

/// Solves V + Δt/2 G = V̄, in which damping makes G depend on V. Only order 4 and a solid's PML
/// viscosity need more rounds, each of which gains a factor of three or more.
void TimeIntegrator::stagger(double time, Vector &velocity) {
  constexpr int most_rounds = 16;
  constexpr double precision = 1e-8;
  ActiveSet &set = active_set;
  const ActiveRanges &active = set.ranges();
  const bool iterates = source_terms != nullptr &&
                        ((scheme.damps_first && space.medium().has(BoundaryKind::absorbing)) ||
                         dissipation->pml_stabilization);
  const Vector mean = iterates ? velocity : Vector();
  for (int round = 1; round <= most_rounds; ++round) {
    Vector miss = acceleration(time, velocity, set);
    damper.damp_after(velocity.data(), active, miss.data());
    active.scale(time_step / 2, miss);
    if (round > 1)
      active.mix(1, active.combined(1, velocity, -1, mean), 1, miss);
    for (const Index slot : space.layout().dirichlet)
      miss[slot] = 0;
    damper.undo_response(miss);
    space.distribute_constraints(miss, &active);
    active.mix(-1, miss, 1, velocity);
    if (!iterates ||
        parallel::max(active.largest(miss)) <= precision * parallel::max(active.largest(velocity)))
      break;
  }
}

void TimeIntegrator::set_velocity(const Vector &staggered) {
  const ActiveRanges &active = active_set.ranges();
  unfused_velocity.assign(n_unfused, 0.);
  active.for_slots(n_unfused, [&](Index first, Index count) {
    for (Index slot = first; slot < first + count; ++slot)
      unfused_velocity[slot] = space.valences()[slot] > 0 ? staggered[slot] : 0;
  });

  accumulator.assign(space.n_slots(), 0.);
  const Vector &inverse_mass = op.inverse_mass();
  active.slots.within({n_unfused, space.n_slots()}, [&](Index first, Index count) {
    for (Index slot = first; slot < first + count; ++slot)
      if (inverse_mass[slot] != 0)
        accumulator[slot] = -staggered[slot] / (time_step * inverse_mass[slot]);
  });
}

State TimeIntegrator::with_memory_variables(State state) const {
  if (has_lag()) {
    Vector lag = space.zeros();
    damper.read_lag(lag);
    space.distribute_constraints(lag);
    state.add(sponge_lag, std::move(lag));
  }
  if (memory)
    memory->add_fields(state, true);
  return state;
}

State TimeIntegrator::blank_state() const {
  State result;
  result.add(field::displacement, {}).add(field::staggered_velocity, {});
  if (has_lag())
    result.add(sponge_lag, {});
  if (memory)
    memory->add_fields(result, false);
  return result;
}

State TimeIntegrator::state() const {
  State result;
  result.add(field::displacement, u).add(field::staggered_velocity, staggered_velocity());
  return with_memory_variables(std::move(result));
}

State TimeIntegrator::synchronized_state(const StepSolution &now) const {
  State result;
  result.add(field::displacement, u).add(field::velocity, now.velocity);
  return with_memory_variables(std::move(result));
}

} // namespace leapwave

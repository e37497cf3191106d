#include <leapwave/stepping/scheme.h>

#include "cubic_spline.h"

#include <leapwave/base/assertion.h>

namespace leapwave {

Scheme::Scheme(Discretization given, const Drive *drive)
    : discretization(std::move(given)), drive(drive), op(*discretization.op), space(op.space()),
      time_step(discretization.time_step), n_unfused(space.n_slots(unfused_tier)),
      filter(discretization),
      unfiltered(discretization.form == Form::published ? filter.n_changed() : 0) {
  LEAPWAVE_ASSERT(time_step > 0, "time goes forward");
}

double Scheme::accelerate(double time, const double *velocity, Vector &sums,
                          const std::function<void(Index, Index)> &finish) {
  const double force = drive != nullptr ? drive->forcing.subtract_load(time, sums) : 0;
  const bool filters_displacement = discretization.form == Form::published;
  if (filters_displacement) {
    std::copy_n(u.begin(), unfiltered.size(), unfiltered.begin());
    filter.apply(u.data());
    space.conform(u);
  }
  op.add_stiffness(u.data(), sums.data(), 0, [&](int tier, Index first, Index count) {
    if (tier < unfused_tier)
      finish(first, count);
    else
      vector_loops().multiply(count, -1, op.inverse_mass().data() + first, sums.data() + first,
                              sums.data() + first);
  });
  if (filters_displacement) {
    std::ranges::copy(unfiltered, u.begin());
    space.conform(u);
  }
  put_boundary_acceleration(time, velocity, sums.data());
  if (!filters_displacement)
    filter.apply(sums.data());
  return force;
}

void Scheme::step(double time) {
  LEAPWAVE_ASSERT(u.size() == space.n_slots(), "a scheme starts before it steps");
  const kernel::VectorLoops &loops = vector_loops();
  double *sums = accumulator.data(), *velocity = unfused_velocity.data();
  input += time_step * accelerate(time, velocity, accumulator, [&](Index first, Index count) {
             loops.accumulate(count, -time_step * time_step, op.inverse_mass().data() + first,
                              sums + first, u.data() + first);
           });
  subtract_damping(velocity, sums);
  loops.leap(n_unfused, time_step, sums, velocity, u.data());
  space.conform(u);

  if (drive != nullptr && !drive->boundary_values.are_zero()) {
    double square = 0;
    for (const Index slot : space.layout().dirichlet)
      square += op.unfused_mass()[slot] * velocity[slot] * velocity[slot];
    input += std::ldexp(std::sqrt(square), discretization.highest_level);
  }
}

Vector Scheme::acceleration(double time, const Vector &staggered) {
  Vector g = space.zeros();
  accelerate(time, staggered.data(), g, [&](Index first, Index count) {
    double *sums = g.data() + first;
    vector_loops().multiply(count, -1, op.inverse_mass().data() + first, sums, sums);
  });
  return g;
}

/// The second difference of the values, written so that rounding errors do not add up.
void Scheme::put_boundary_acceleration(double time, const double *velocity, double *g) const {
  if (drive == nullptr)
    return;
  const std::vector<double> next = drive->boundary_values.at(time + time_step, time_step);
  for (std::size_t i = 0; i < next.size(); ++i) {
    const Index slot = space.layout().dirichlet[i];
    LEAPWAVE_ASSERT(slot < n_unfused, "a driven node is updated after the sweep");
    g[slot] = ((next[i] - u[slot]) / time_step - velocity[slot]) / time_step;
  }
}

void Scheme::subtract_damping(const double *velocity, double *g) const {
  if (drive != nullptr)
    for (const auto [slot, rate] : drive->damping)
      g[slot] -= rate * (velocity[slot] + time_step / 2 * g[slot]) / (1 + rate * time_step / 2);
}

Instant Scheme::observe(double time) {
  Instant now{time, time_step, &u, staggered_velocity()};
  Vector &g = now.acceleration = acceleration(time, now.velocity);
  now.applied_displacement = op.apply(u);
  if (discretization.highest_level > 0) {
    Vector &defect = now.filter_defect.emplace(combined(1, g, 1, now.applied_displacement));
    if (drive != nullptr && !drive->forcing.is_zero())
      mix(-1, drive->forcing.at(time), 1, defect);
    for (const Index slot : space.layout().dirichlet)
      defect[slot] = 0;
    space.conform(defect);
  }
  subtract_damping(now.velocity.data(), g.data());
  space.conform(g);
  mix(time_step / 2, g, 1, now.velocity);
  return now;
}

State Scheme::synchronized_state(const Instant &now) const {
  State result;
  result.add(field::displacement, u).add(field::velocity, now.velocity);
  return result;
}

std::unique_ptr<Spline> Scheme::spline(const Instant &now) {
  return std::make_unique<CubicSpline>(now, op);
}

void Scheme::impose_boundary_values(double time, Vector &staggered) {
  if (drive == nullptr)
    return;
  const std::vector<double> now = drive->boundary_values.at(time, time_step);
  const std::vector<double> before = drive->boundary_values.at(time - time_step, time_step);
  for (std::size_t i = 0; i < space.layout().dirichlet.size(); ++i) {
    const Index slot = space.layout().dirichlet[i];
    u[slot] = now.empty() ? 0 : now[i];
    staggered[slot] = now.empty() ? 0 : (now[i] - before[i]) / time_step;
  }
}

void Scheme::start(double time, State state) {
  const bool is_synchronized = state.has(field::velocity);
  u = state.take(field::displacement);
  Vector velocity = state.take(is_synchronized ? field::velocity : field::staggered_velocity);
  LEAPWAVE_ASSERT(state.n_components() == 0, "the scheme knows each field of its state");
  impose_boundary_values(time, velocity);
  space.conform(u);
  if (is_synchronized) {
    Vector g = acceleration(time, velocity);
    if (drive != nullptr)
      for (const auto [slot, rate] : drive->damping)
        g[slot] -= rate * velocity[slot];
    for (const Index slot : space.layout().dirichlet)
      g[slot] = 0;
    mix(-time_step / 2, g, 1, velocity);
  }
  set_velocity(velocity);
}

void Scheme::set_velocity(const Vector &staggered) {
  unfused_velocity.assign(staggered.begin(), staggered.begin() + n_unfused);
  for (Index slot = 0; slot < n_unfused; ++slot)
    if (space.valences()[slot] == 0)
      unfused_velocity[slot] = 0;
  accumulator.assign(space.n_slots(), 0.);
  const Vector &inverse_mass = op.inverse_mass();
  for (std::size_t slot = n_unfused; slot < accumulator.size(); ++slot)
    if (inverse_mass[slot] != 0)
      accumulator[slot] = -staggered[slot] / (time_step * inverse_mass[slot]);
}

Vector Scheme::staggered_velocity() const {
  Vector velocity = unset_vector(space.n_slots());
  vector_loops().multiply(space.n_slots(), -time_step, op.inverse_mass().data(), accumulator.data(),
                          velocity.data());
  std::ranges::copy(unfused_velocity, velocity.begin());
  space.conform(velocity);
  return velocity;
}

State Scheme::blank_state() {
  State result;
  result.add(field::displacement, {}).add(field::staggered_velocity, {});
  return result;
}

State Scheme::state() const {
  State result = blank_state();
  result[field::displacement] = u;
  result[field::staggered_velocity] = staggered_velocity();
  return result;
}

double Scheme::squared_speed() const {
  const double *q = accumulator.data() + n_unfused, *v = unfused_velocity.data();
  return time_step * time_step *
             vector_loops().dot(space.n_slots() - n_unfused, op.inverse_mass().data() + n_unfused,
                                q, q) +
         vector_loops().dot(n_unfused, op.unfused_mass().data(), v, v);
}

} // namespace leapwave

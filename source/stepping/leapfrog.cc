#include <leapwave/stepping/damping.h>
#include <leapwave/stepping/leapfrog.h>

namespace leapwave {

void sweep(const Space &space, double time_step, Vector &u, Vector &accumulator) {
  const kernel::VectorLoops &loops = vector_loops();
  space.add_stiffness(u.data(), accumulator.data(), 0, [&](int tier, Index first, Index count) {
    const double *scale = space.inverse_mass().data() + first;
    double *sums = accumulator.data() + first;
    if (tier < unfused_tier)
      loops.accumulate(count, -time_step * time_step, scale, sums, u.data() + first);
    else
      loops.multiply(count, -1, scale, sums, sums);
  });
}

Leapfrog::Leapfrog(const Discretization &discretization)
    : space(*discretization.space), time_step(discretization.time_step),
      highest_level(discretization.highest_level),
      filters_displacement(space.domain().parameters.local_steps.form == Form::published),
      n_unfused(space.n_slots(unfused_tier)), filter(discretization), forcing(space),
      boundary_values(space), damping(damping_rates(space)),
      unfiltered(filters_displacement ? filter.n_changed() : 0) {}

void Leapfrog::step(double time) {
  if (shared_u.use_count() > 1)
    shared_u = std::make_shared<Vector>(*shared_u);
  Vector &u = *shared_u;
  double *g = accumulator.data();
  input += time_step * forcing.subtract_load(time, accumulator);
  if (filters_displacement) {
    std::copy_n(u.begin(), unfiltered.size(), unfiltered.begin());
    filter.apply(u.data());
  }
  sweep(space, time_step, u, accumulator);
  std::ranges::copy(unfiltered, u.begin());

  put_boundary_acceleration(time, unfused_velocity.data(), g);
  if (!filters_displacement)
    filter.apply(g);
  subtract_damping(unfused_velocity.data(), g);
  vector_loops().leap(n_unfused, time_step, g, unfused_velocity.data(), u.data());

  if (!boundary_values.are_zero()) {
    double square = 0;
    for (const Index slot : space.layout().dirichlet)
      square += space.unfused_mass()[slot] * unfused_velocity[slot] * unfused_velocity[slot];
    input += std::ldexp(std::sqrt(square), highest_level);
  }
}

/// The second difference of the values, written so that rounding errors do not add up.
void Leapfrog::put_boundary_acceleration(double time, const double *velocity, double *g) const {
  const std::vector<double> next = boundary_values.at(time + time_step, time_step);
  for (std::size_t i = 0; i < next.size(); ++i) {
    const Index slot = space.layout().dirichlet[i];
    g[slot] = ((next[i] - displacement()[slot]) / time_step - velocity[slot]) / time_step;
  }
}

void Leapfrog::subtract_damping(const double *velocity, double *g) const {
  for (const auto [slot, rate] : damping)
    g[slot] -= rate * (velocity[slot] + time_step / 2 * g[slot]) / (1 + rate * time_step / 2);
}

Vector Leapfrog::concentrated_load(const std::function<double(const PointSource &)> &strength,
                                   const Vector &y) const {
  Vector load = forcing.points.load(strength);
  for (const auto [slot, rate] : damping)
    load[slot] -= rate * y[slot] / space.inverse_mass()[slot];
  return load;
}

void Leapfrog::accelerate(const Vector &staggered, Instant &instant) const {
  const Vector &u = displacement();
  instant.applied_displacement = space.apply(u);
  Vector &g = instant.acceleration;
  if (forcing.is_zero()) {
    g = combined(-1, instant.applied_displacement, 0, instant.applied_displacement);
  } else {
    g = space.zeros();
    forcing.subtract_load(instant.time, g);
    space.assemble(g);
    multiply(-1, space.inverse_mass(), g);
    mix(-1, instant.applied_displacement, 1, g);
  }
  put_boundary_acceleration(instant.time, staggered.data(), g.data());
  if (highest_level == 0)
    return;
  if (filters_displacement) {
    instant.filter_defect =
        combined(1, instant.applied_displacement, -1, filter.apply_modified_operator(u));
    mix(1, *instant.filter_defect, 1, g);
  } else {
    instant.filter_defect = g;
    filter.apply(g.data());
    mix(1, g, -1, *instant.filter_defect);
  }
}

Instant Leapfrog::observe(double time) const {
  Instant instant(space, time, time_step, shared_u);
  instant.velocity = staggered_velocity();
  accelerate(instant.velocity, instant);
  subtract_damping(instant.velocity.data(), instant.acceleration.data());
  mix(time_step / 2, instant.acceleration, 1, instant.velocity);
  return instant;
}

void Leapfrog::impose_boundary_values(double time, Vector &staggered) {
  const std::vector<double> now = boundary_values.at(time, time_step);
  const std::vector<double> before = boundary_values.at(time - time_step, time_step);
  for (std::size_t i = 0; i < space.layout().dirichlet.size(); ++i) {
    const Index slot = space.layout().dirichlet[i];
    (*shared_u)[slot] = now.empty() ? 0 : now[i];
    staggered[slot] = now.empty() ? 0 : (now[i] - before[i]) / time_step;
  }
}

void Leapfrog::start_staggered(double time, Vector displacement, const Vector &staggered_velocity) {
  shared_u = std::make_shared<Vector>(std::move(displacement));
  Vector staggered = staggered_velocity;
  impose_boundary_values(time, staggered);
  set_velocity(staggered);
}

void Leapfrog::start(double time, Vector displacement, const Vector &velocity) {
  shared_u = std::make_shared<Vector>(std::move(displacement));
  Vector staggered = velocity;
  impose_boundary_values(time, staggered);
  Instant instant(space, time, time_step, shared_u);
  accelerate(staggered, instant);
  Vector &g = instant.acceleration;
  for (const auto [slot, rate] : damping)
    g[slot] -= rate * velocity[slot];
  for (const Index slot : space.layout().dirichlet)
    g[slot] = 0;
  mix(-time_step / 2, g, 1, staggered);
  instant.applied_displacement = Vector();
  set_velocity(staggered);
}

void Leapfrog::set_velocity(const Vector &staggered) {
  unfused_velocity.assign(staggered.begin(), staggered.begin() + n_unfused);
  for (Index slot = 0; slot < n_unfused; ++slot)
    if (space.valences()[slot] == 0)
      unfused_velocity[slot] = 0;
  accumulator = space.zeros();
  const Vector &inverse_mass = space.inverse_mass();
  for (std::size_t slot = n_unfused; slot < accumulator.size(); ++slot)
    if (inverse_mass[slot] != 0)
      accumulator[slot] = -staggered[slot] / (time_step * inverse_mass[slot]);
}

Vector Leapfrog::staggered_velocity() const {
  Vector velocity = unset_vector(space.n_slots());
  vector_loops().multiply(space.n_slots(), -time_step, space.inverse_mass().data(),
                          accumulator.data(), velocity.data());
  std::ranges::copy(unfused_velocity, velocity.begin());
  return velocity;
}

double Leapfrog::squared_speed() const {
  const double *q = accumulator.data() + n_unfused, *v = unfused_velocity.data();
  return time_step * time_step *
             vector_loops().dot(space.n_slots() - n_unfused,
                                space.inverse_mass().data() + n_unfused, q, q) +
         vector_loops().dot(n_unfused, space.unfused_mass().data(), v, v);
}

} // namespace leapwave

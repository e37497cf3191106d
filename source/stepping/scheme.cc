#include <leapwave/stepping/scheme.h>

#include <leapwave/base/assertion.h>

namespace leapwave {
namespace {

/// F̃
const Weights &source_weights(int order) {
  static const Weights plain{1}, mean{1. / 12, 10. / 12, 1. / 12};
  return order == 2 ? plain : mean;
}

} // namespace

Scheme::Scheme(Discretization given, const Drive *drive)
    : discretization(std::move(given)), drive(drive), op(*discretization.op), space(op.space()),
      order(discretization.order),
      time_step(discretization.time_step), grid{time_step, drive != nullptr ? drive->start : 0,
                                                drive != nullptr ? drive->end : 0, order},
      n_unfused(space.n_slots(unfused_tier)), accelerator(discretization),
      damper(drive != nullptr ? &drive->damping : nullptr, time_step),
      sentry(discretization, drive) {
  LEAPWAVE_ASSERT(time_step > 0, "time goes forward");
  LEAPWAVE_ASSERT(order == 2 || discretization.form != Form::published,
                  "the published form is of order 2");
  if (drive != nullptr && !drive->forcing.is_zero())
    sources.emplace(drive->forcing, time_step);
  if (drive != nullptr && drive->memory.exists())
    memory.emplace(drive->memory, time_step, order);
}

Forcing::Load Scheme::read_load(double time, const Weights &weights, Vigil *vigil) {
  Forcing::Load load = sources->read(grid.at(time, weights));
  if (vigil != nullptr)
    sentry.wake_for(load, *vigil);
  if (!drive->forcing.volume.is_zero() && !drive->forcing.volume.product())
    drive->forcing.to_load(load.nodal);
  return load;
}

double Scheme::accelerate(double time, const double *velocity, bool is_a_step, Vigil &vigil,
                          Vector &sums, const Accelerator::Finish &finish) {
  const Extent &extent = vigil.extent();
  double force = 0;
  Forcing::Load load;
  Accelerator::Terms terms;
  if (sources) {
    load = read_load(time, source_weights(order), &vigil);
    terms.subtract_load = [&](Vector &target) {
      force = drive->forcing.subtract(load, extent, target);
    };
  }
  terms.adjust = [&](double *g) {
    put_boundary_acceleration(time, velocity, g);
    if (order == 4)
      damper.damp_in_turn(velocity, extent, g);
  };
  terms.adjust_second = [&](double *g) { damper.weigh_down_faces(extent, g); };
  if (memory) {
    memory->prepare(u, extent, is_a_step, terms.subtract_load);
    terms.memory = &*memory;
  }
  if (discretization.form == Form::published)
    accelerator.accelerate_as_published(u, terms, vigil, sums, finish);
  else
    accelerator.accelerate(u, terms, vigil, sums, finish);
  if (drive != nullptr && drive->viscosity.exists())
    drive->viscosity.damp(velocity, time_step, extent, sums.data(), viscous_scratch);
  return force;
}

void Scheme::step(double time) {
  LEAPWAVE_ASSERT(u.size() == space.n_slots(), "a scheme starts before it steps");
  const kernel::VectorLoops &loops = vector_loops();
  Vigil &vigil = sentry.vigil;
  const Extent &extent = vigil.extent();
  double *sums = accumulator.data(), *velocity = unfused_velocity.data();
  input += time_step *
           accelerate(time, velocity, true, vigil, accumulator, [&](Index first, Index count) {
             loops.accumulate(count, -time_step * time_step, &op.inverse_mass()[first],
                              sums + first, &u[first], &u[first]);
           });
  if (order == 2)
    damper.damp_at_once(velocity, extent, sums);
  else if (has_lag())
    damper.advance_lag(extent, sums);
  extent.for_slots(n_unfused, [&](Index first, Index count) {
    loops.leap(count, time_step, sums + first, velocity + first, &u[first]);
  });
  sentry.note_step(u);
  vigil.awake.watch(u.data(), vigil.limit);
  space.conform(u, &extent);

  if (sources)
    sources->forget_before(order == 2 ? time + time_step : time);
  if (drive != nullptr && !drive->boundary_values.are_zero()) {
    double square = 0;
    for (const Index slot : space.layout().dirichlet)
      square += op.unfused_mass()[slot] * velocity[slot] * velocity[slot];
    input += std::ldexp(std::sqrt(square), discretization.highest_level);
  }
}

Accelerator::Finish Scheme::divide_by_mass(Vector &sums) const {
  return [this, &sums](Index first, Index count) {
    vector_loops().multiply(count, -1, &op.inverse_mass()[first], &sums[first], &sums[first]);
  };
}

Vector Scheme::acceleration(double time, const Vector &staggered, Vigil &vigil) {
  Vector g = space.zeros();
  accelerate(time, staggered.data(), false, vigil, g, divide_by_mass(g));
  return g;
}

Vector Scheme::second_difference(double time, const Weights &difference, const Vector &x,
                                 double rate_factor, const Vector &rate, Vigil &vigil) {
  const Extent &extent = vigil.extent();
  Forcing::Load load;
  Accelerator::Terms terms;
  if (sources) {
    load = read_load(time, composed(difference, source_weights(order)), nullptr);
    terms.subtract_load = [&](Vector &target) { drive->forcing.subtract(load, extent, target); };
  }
  const double square = time_step * time_step;
  terms.adjust = [&](double *g) {
    put_boundary_values(time, composed(difference, {1 / square, -2 / square, 1 / square}), g);
    damper.add(-rate_factor, rate, extent, g);
  };
  Vector result = space.zeros();
  // These are small terms, for which no cell need wake.
  const double limit = std::exchange(vigil.limit, HUGE_VAL);
  accelerator.accelerate(x, terms, vigil, result, divide_by_mass(result));
  vigil.limit = limit;
  extent.scale(square, result);
  space.conform(result, &extent);
  return result;
}

/// The second difference of the values, written so that rounding errors do not add up.
void Scheme::put_boundary_acceleration(double time, const double *velocity, double *g) const {
  if (drive == nullptr || drive->boundary_values.are_zero())
    return;
  put_boundary_values(time, {0, 0, 1}, g);
  for (const Index slot : space.layout().dirichlet)
    g[slot] = ((g[slot] - u[slot]) / time_step - velocity[slot]) / time_step;
}

void Scheme::put_boundary_values(double time, const Weights &weights, double *x) const {
  if (drive == nullptr || drive->boundary_values.are_zero())
    return;
  const std::vector<double> values = drive->boundary_values.at(grid.at(time, weights));
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Index slot = space.layout().dirichlet[i];
    LEAPWAVE_ASSERT(slot < n_unfused, "a driven node is updated after the sweep");
    x[slot] = values[i];
  }
}

Vector Scheme::staggered_velocity() const {
  const Extent &extent = sentry.vigil.extent();
  Vector velocity = extent.blank(space.n_slots());
  extent.slots.within({n_unfused, space.n_slots()}, [&](Index first, Index count) {
    vector_loops().multiply(count, -time_step, &op.inverse_mass()[first], &accumulator[first],
                            &velocity[first]);
  });
  extent.for_slots(n_unfused, [&](Index first, Index count) {
    std::copy_n(&unfused_velocity[first], count, &velocity[first]);
  });
  space.conform(velocity, &extent);
  return velocity;
}

double Scheme::squared_speed() const {
  const Extent &extent = sentry.vigil.extent();
  double sum = 0;
  extent.slots.within({n_unfused, space.n_slots()}, [&](Index first, Index count) {
    sum += time_step * time_step *
           vector_loops().dot(count, &op.inverse_mass()[first], &accumulator[first],
                              &accumulator[first]);
  });
  extent.for_slots(n_unfused, [&](Index first, Index count) {
    sum += vector_loops().dot(count, &op.unfused_mass()[first], &unfused_velocity[first],
                              &unfused_velocity[first]);
  });
  return sum;
}

} // namespace leapwave

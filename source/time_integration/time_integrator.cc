#include <leapwave/time_integration/time_integrator.h>

#include <leapwave/base/assertion.h>

namespace leapwave {

TimeIntegrator::TimeIntegrator(Discretization given, const SourceTerms *source_terms,
                               const Dissipation *dissipation)
    : discretization(std::move(given)), source_terms(source_terms), dissipation(dissipation),
      op(*discretization.op), space(op.space()),
      time_step(discretization.time_step), grid{time_step,
                                                source_terms != nullptr ? source_terms->start : 0,
                                                source_terms != nullptr ? source_terms->end : 0,
                                                scheme.order},
      n_unfused(space.n_slots(unfused_tier)), accelerator(discretization),
      damper(dissipation != nullptr ? &dissipation->damping : nullptr, time_step, scheme),
      active_set(discretization, source_terms) {
  LEAPWAVE_ASSERT(time_step > 0, "time goes forward");
  LEAPWAVE_ASSERT(scheme.n_sweeps == 1 || discretization.form != Form::published,
                  "the published form is of order 2");
  if (source_terms != nullptr && !source_terms->forcing.is_zero())
    sources.emplace(source_terms->forcing, time_step);
  if (dissipation != nullptr && dissipation->memory.exists())
    memory.emplace(dissipation->memory, time_step, scheme);
}

Forcing::Load TimeIntegrator::read_load(double time, const Weights &weights, ActiveSet *set) {
  if (!sources)
    return {};
  Forcing::Load load = sources->read(grid.at(time, weights));
  if (set != nullptr)
    set->activate_for(load);
  if (!source_terms->forcing.volume.is_zero() && !source_terms->forcing.volume.product())
    source_terms->forcing.to_load(load.nodal);
  return load;
}

Forcing::Sizes TimeIntegrator::accelerate(double time, const Forcing::Load &load,
                                          const double *velocity, bool is_a_step, ActiveSet &set,
                                          Vector &sums,
                                          const AccelerationOperator::Finish &finish) {
  const ActiveRanges &active = set.ranges();
  Forcing::Sizes force;
  AccelerationOperator::Terms terms;
  if (sources) {

    terms.subtract_load = [&](Vector &target) {
      force = source_terms->forcing.subtract(load, active, target);
    };
  }
  terms.adjust = [&](double *g) {
    put_boundary_acceleration(time, velocity, g);
    damper.damp_before(velocity, active, g);
  };
  terms.adjust_second = [&](double *g) { damper.weigh_down_faces(active, g); };
  if (memory) {
    memory->prepare(u, active, is_a_step, terms.subtract_load);
    terms.memory = &*memory;
  }
  if (discretization.form == Form::published)
    accelerator.accelerate_as_published(u, terms, set, sums, finish);
  else
    accelerator.accelerate(u, terms, set, sums, finish);
  if (dissipation != nullptr && dissipation->pml_stabilization)
    dissipation->pml_stabilization->damp(velocity, time_step, active, sums.data(), viscous_scratch);
  return force;
}

void TimeIntegrator::step(double time) {
  LEAPWAVE_ASSERT(u.size() == space.n_slots(), "an integrator starts before it steps");
  const kernel::VectorLoops &loops = vector_loops();
  ActiveSet &set = active_set;
  const ActiveRanges &active = set.ranges();
  double *sums = accumulator.data(), *velocity = unfused_velocity.data();
  const Forcing::Load load = read_load(time, source_weights, &set);
  const auto load_times_u = [&] {
    return sources ? source_terms->forcing.concentrated_product(load, u) : 0;
  };
  const double before = load_times_u();

  // The sweep updates V and U on the fused slots as it goes, and leaves G on the others.
  const Forcing::Sizes force =
      accelerate(time, load, velocity, true, set, accumulator, [&](Index first, Index count) {
        loops.accumulate(count, -time_step * time_step, &op.inverse_mass()[first], sums + first,
                         &u[first], &u[first]);
      });
  damper.damp_after(velocity, active, sums);
  if (has_lag())
    damper.advance_lag(active, sums);
  active.for_slots(n_unfused, [&](Index first, Index count) {
    loops.leap(count, time_step, sums + first, velocity + first, &u[first]);
  });
  active_set.note_step(u);
  set.activate_reached(u.data(), set.threshold);
  space.distribute_constraints(u, &active);

  input.distributed += time_step * force.distributed;
  input.concentrated += time_step * force.concentrated;
  input.work += std::max(0., load_times_u() - before);
  if (sources)
    sources->forget_before(source_weights.size() == 1 ? time + time_step : time);
  if (source_terms != nullptr && !source_terms->boundary_values.are_zero()) {
    double square = 0;
    for (const Index slot : space.layout().dirichlet)
      square += op.unfused_mass()[slot] * velocity[slot] * velocity[slot];
    input.distributed += std::ldexp(std::sqrt(square), discretization.highest_level);
  }
}

AccelerationOperator::Finish TimeIntegrator::divide_by_mass(Vector &sums) const {
  return [this, &sums](Index first, Index count) {
    vector_loops().multiply(count, -1, &op.inverse_mass()[first], &sums[first], &sums[first]);
  };
}

Vector TimeIntegrator::acceleration(double time, const Vector &staggered, ActiveSet &set) {
  Vector g = space.zeros();
  accelerate(time, read_load(time, source_weights, &set), staggered.data(), false, set, g,
             divide_by_mass(g));
  return g;
}

Vector TimeIntegrator::second_difference(double time, const Weights &difference, const Vector &x,
                                         double rate_factor, const Vector &rate, ActiveSet &set) {
  const ActiveRanges &active = set.ranges();
  Forcing::Load load;
  AccelerationOperator::Terms terms;
  if (sources) {
    load = read_load(time, composed(difference, source_weights), nullptr);
    terms.subtract_load = [&](Vector &target) {
      source_terms->forcing.subtract(load, active, target);
    };
  }
  const double square = time_step * time_step;
  terms.adjust = [&](double *g) {
    put_boundary_values(time, composed(difference, {1 / square, -2 / square, 1 / square}), g);
    damper.add(-rate_factor, rate, active, g);
  };
  Vector result = space.zeros();
  // These terms are small, and need activate no block.
  const double limit = std::exchange(set.threshold, HUGE_VAL);
  accelerator.accelerate(x, terms, set, result, divide_by_mass(result));
  set.threshold = limit;
  active.scale(square, result);
  space.distribute_constraints(result, &active);
  return result;
}

/// This form of the second difference keeps rounding errors from adding up.
void TimeIntegrator::put_boundary_acceleration(double time, const double *velocity,
                                               double *g) const {
  if (source_terms == nullptr || source_terms->boundary_values.are_zero())
    return;
  put_boundary_values(time, {0, 0, 1}, g);
  for (const Index slot : space.layout().dirichlet)
    g[slot] = ((g[slot] - u[slot]) / time_step - velocity[slot]) / time_step;
}

void TimeIntegrator::put_boundary_values(double time, const Weights &weights, double *x) const {
  if (source_terms == nullptr || source_terms->boundary_values.are_zero())
    return;
  const std::vector<double> values = source_terms->boundary_values.at(grid.at(time, weights));
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Index slot = space.layout().dirichlet[i];
    LEAPWAVE_ASSERT(slot < n_unfused, "a driven node is updated after the sweep");
    x[slot] = values[i];
  }
}

Vector TimeIntegrator::staggered_velocity() const {
  const ActiveRanges &active = active_set.ranges();
  Vector velocity = active.blank(space.n_slots());
  active.slots.within({n_unfused, space.n_slots()}, [&](Index first, Index count) {
    vector_loops().multiply(count, -time_step, &op.inverse_mass()[first], &accumulator[first],
                            &velocity[first]);
  });
  active.for_slots(n_unfused, [&](Index first, Index count) {
    std::copy_n(&unfused_velocity[first], count, &velocity[first]);
  });
  space.distribute_constraints(velocity, &active);
  return velocity;
}

double TimeIntegrator::squared_speed() const {
  const ActiveRanges &active = active_set.ranges();
  double sum = 0;
  active.slots.within({n_unfused, space.n_slots()}, [&](Index first, Index count) {
    sum += time_step * time_step *
           vector_loops().dot(count, &op.inverse_mass()[first], &accumulator[first],
                              &accumulator[first]);
  });
  active.for_slots(n_unfused, [&](Index first, Index count) {
    sum += vector_loops().dot(count, &op.unfused_mass()[first], &unfused_velocity[first],
                              &unfused_velocity[first]);
  });
  return sum;
}

} // namespace leapwave

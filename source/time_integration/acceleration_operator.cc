#include <leapwave/time_integration/acceleration_operator.h>

namespace leapwave {

AccelerationOperator::AccelerationOperator(const Discretization &discretization)
    : op(*discretization.op), space(op.space()), scheme(discretization.scheme),
      squared_step(discretization.time_step * discretization.time_step),
      n_unfused(space.n_slots(unfused_tier)), local_steps(discretization),
      raw(scheme.n_sweeps == 2 ? n_unfused : 0), filtered(raw) {}

void AccelerationOperator::sweep_once(const Vector &x, const Terms &terms,
                                      const ActiveRanges &active, Vector &sums,
                                      const Finish &finish) {
  // The fused sums hold the velocity too, which the memory variables must not see.
  const bool is_apart = terms.memory != nullptr && !terms.memory->is_local();
  if (is_apart && shifted.empty())
    shifted = space.zeros();
  Vector &load = is_apart ? shifted : sums;
  if (terms.subtract_load)
    terms.subtract_load(load);
  const auto finish_any = [&](int tier, Index first, Index count) {
    if (is_apart || (terms.memory != nullptr && tier >= unfused_tier))
      terms.memory->add_to(first, count, load.data(), nullptr);
    if (is_apart)
      vector_loops().drain(count, 1, nullptr, &load[first], &sums[first]);
    if (tier < unfused_tier)
      finish(first, count);
    else
      vector_loops().multiply(count, -1, &op.inverse_mass()[first], &sums[first], &sums[first]);
  };
  op.add_stiffness(x.data(), load.data(), 0, std::cref(finish_any), &active);
}

void AccelerationOperator::accelerate(const Vector &x, const Terms &terms, ActiveSet &set,
                                      Vector &sums, const Finish &finish) {
  if (scheme.n_sweeps == 2)
    return sweep_twice(x, terms, set, sums, finish);
  sweep_once(x, terms, set.ranges(), sums, finish);
  if (terms.adjust)
    terms.adjust(sums.data());
  local_steps.apply(sums.data(), set, set.threshold / squared_step);
}

void AccelerationOperator::accelerate_as_published(Vector &x, const Terms &terms, ActiveSet &set,
                                                   Vector &sums, const Finish &finish) {
  const Vector unfiltered(x.begin(), x.begin() + local_steps.n_changed());
  local_steps.apply(x.data(), set, set.threshold);
  set.activate_reached(x.data(), set.threshold);
  space.distribute_constraints(x, &set.ranges());
  sweep_once(x, terms, set.ranges(), sums, finish);
  std::ranges::copy(unfiltered, x.begin());
  space.distribute_constraints(x, &set.ranges());
  if (terms.adjust)
    terms.adjust(sums.data());
}

void AccelerationOperator::sweep_twice(const Vector &x, const Terms &terms, ActiveSet &set,
                                       Vector &sums, const Finish &finish) {
  const kernel::VectorLoops &loops = vector_loops();
  const Vector &inverse_mass = op.inverse_mass();
  const ActiveRanges &active = set.ranges();
  const double weight = scheme.correction * squared_step, limit = set.threshold / squared_step;

  if (shifted.empty())
    shifted = space.zeros();
  if (terms.subtract_load)
    terms.subtract_load(shifted);
  const auto finish_first = [&](int tier, Index first, Index count) {
    if (tier < unfused_tier) {
      if (terms.memory != nullptr && !terms.memory->is_local())
        terms.memory->add_to(first, count, shifted.data(), sums.data());
      return loops.accumulate(count, -weight, &inverse_mass[first], &shifted[first], &x[first],
                              &shifted[first]);
    }
    loops.multiply(count, -1, &inverse_mass[first], &shifted[first], &raw[first]);
    if (terms.memory != nullptr)
      terms.memory->add_to(first, count, shifted.data(), nullptr);
    loops.multiply(count, -1, &inverse_mass[first], &shifted[first], &filtered[first]);
  };
  op.add_stiffness(x.data(), shifted.data(), 0, std::cref(finish_first), &active);
  if (terms.adjust)
    terms.adjust(filtered.data());
  local_steps.apply(filtered.data(), set, limit);
  active.for_slots(n_unfused, [&](Index first, Index count) {
    loops.combine(count, 1, &x[first], weight, &filtered[first], &shifted[first]);
  });
  set.activate_reached(shifted.data(), set.threshold);
  space.distribute_constraints(shifted, &active);

  if (terms.subtract_load)
    terms.subtract_load(sums);
  const auto finish_second = [&](int tier, Index first, Index count) {
    std::fill_n(&shifted[first], count, 0.);
    if (tier < unfused_tier)
      return finish(first, count);
    // In Π₁ the weight is 1/16.
    const double share = tier < inner_tier(1) ? 1 : 0.75;
    loops.accumulate(count, 1, &inverse_mass[first], &sums[first], &raw[first], &sums[first]);
    loops.combine(count, -share, &sums[first], 0, &sums[first], &sums[first]);
    std::fill_n(&raw[first], count, 0.);
  };
  op.add_stiffness(shifted.data(), sums.data(), 0, std::cref(finish_second), &active);
  if (terms.adjust_second)
    terms.adjust_second(sums.data());
  local_steps.apply(sums.data(), set, limit);
  active.for_slots(n_unfused, [&](Index first, Index count) {
    loops.drain(count, 1, nullptr, &filtered[first], &sums[first]);
  });
}

} // namespace leapwave

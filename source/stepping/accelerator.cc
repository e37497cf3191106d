#include <leapwave/stepping/accelerator.h>

namespace leapwave {

Accelerator::Accelerator(const Discretization &discretization)
    : op(*discretization.op), space(op.space()), order(discretization.order),
      squared_step(discretization.time_step * discretization.time_step),
      n_unfused(space.n_slots(unfused_tier)), filter(discretization),
      raw(order == 4 ? n_unfused : 0), filtered(raw) {}

void Accelerator::sweep_once(const Vector &x, const Terms &terms, const Extent &extent,
                             Vector &sums, const Finish &finish) {
  // On the fused slots the sums hold the velocity too, which the memory must not see.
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
  op.add_stiffness(x.data(), load.data(), 0, std::cref(finish_any), &extent);
}

void Accelerator::accelerate(const Vector &x, const Terms &terms, Vigil &vigil, Vector &sums,
                             const Finish &finish) {
  if (order == 4)
    return sweep_twice(x, terms, vigil, sums, finish);
  sweep_once(x, terms, vigil.extent(), sums, finish);
  if (terms.adjust)
    terms.adjust(sums.data());
  filter.apply(sums.data(), vigil.awake, vigil.limit / squared_step);
}

void Accelerator::accelerate_as_published(Vector &x, const Terms &terms, Vigil &vigil, Vector &sums,
                                          const Finish &finish) {
  const Vector unfiltered(x.begin(), x.begin() + filter.n_changed());
  filter.apply(x.data(), vigil.awake, vigil.limit);
  vigil.awake.watch(x.data(), vigil.limit);
  space.conform(x, &vigil.extent());
  sweep_once(x, terms, vigil.extent(), sums, finish);
  std::ranges::copy(unfiltered, x.begin());
  space.conform(x, &vigil.extent());
  if (terms.adjust)
    terms.adjust(sums.data());
}

void Accelerator::sweep_twice(const Vector &x, const Terms &terms, Vigil &vigil, Vector &sums,
                              const Finish &finish) {
  const kernel::VectorLoops &loops = vector_loops();
  const Vector &inverse_mass = op.inverse_mass();
  const Extent &extent = vigil.extent();
  const double weight = squared_step / 12, limit = vigil.limit / squared_step;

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
  op.add_stiffness(x.data(), shifted.data(), 0, std::cref(finish_first), &extent);
  if (terms.adjust)
    terms.adjust(filtered.data());
  filter.apply(filtered.data(), vigil.awake, limit);
  extent.for_slots(n_unfused, [&](Index first, Index count) {
    loops.combine(count, 1, &x[first], weight, &filtered[first], &shifted[first]);
  });
  vigil.awake.watch(shifted.data(), vigil.limit);
  space.conform(shifted, &extent);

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
  op.add_stiffness(shifted.data(), sums.data(), 0, std::cref(finish_second), &extent);
  if (terms.adjust_second)
    terms.adjust_second(sums.data());
  filter.apply(sums.data(), vigil.awake, limit);
  extent.for_slots(n_unfused, [&](Index first, Index count) {
    loops.drain(count, 1, nullptr, &filtered[first], &sums[first]);
  });
}

} // namespace leapwave

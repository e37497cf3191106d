#include <leapwave/stepping/filter.h>

namespace leapwave {

static_assert(inner_tier(StepLimits::highest_level) < most_tiers);

Filter::Filter(const Discretization &discretization) : op(*discretization.op), space(op.space()) {
  for (int level = 1; level <= discretization.highest_level; ++level) {
    const double gamma = (2 - std::pow(1 + level * discretization.damping / 4, -2)) / 16;
    const bool is_leapfrog = discretization.order == 2;
    const double square =
        std::pow(std::ldexp(discretization.time_step, is_leapfrog ? 1 - level : -level), 2);
    stages.push_back({gamma * square, (is_leapfrog ? gamma : 1. / 12) * square,
                      Vector(space.n_slots(touching_tier(level)))});
  }
}

void Filter::apply(int level, double *g, Awake &awake, double limit) {
  if (level > std::ssize(stages))
    return;
  apply(level + 1, g, awake, limit);

  const kernel::VectorLoops &loops = vector_loops();
  Stage &own = stages[level - 1];
  const Extent &extent = awake.extent();
  awake.watch(g, limit, touching_tier(level));
  space.conform(g, touching_tier(level), extent);
  // Only the slots that the next level reads need a pass of their own.
  const auto finish = [&](int tier, Index first, Index count) {
    const double *scale = op.inverse_mass().data() + first;
    double *sums = own.scratch.data() + first;
    if (tier == touching_tier(level))
      std::fill_n(sums, count, 0.);
    else if (tier == inner_tier(level))
      loops.drain(count, -own.outer_weight, scale, sums, g + first);
    else
      loops.multiply(count, tier < inner_tier(level + 1) ? own.outer_weight : own.inner_weight,
                     scale, sums, sums);
  };
  op.add_stiffness(g, own.scratch.data(), touching_tier(level), std::cref(finish), &extent);

  apply(level + 1, own.scratch.data(), awake, limit);
  extent.for_slots(space.n_slots(touching_tier(level + 1)), [&](Index first, Index count) {
    loops.drain(count, -1, nullptr, &own.scratch[first], g + first);
  });
}

} // namespace leapwave

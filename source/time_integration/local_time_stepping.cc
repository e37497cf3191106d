#include <leapwave/time_integration/local_time_stepping.h>

namespace leapwave {

static_assert(inner_tier(StepLimits::highest_level) < most_tiers);

LocalTimeStepping::LocalTimeStepping(const Discretization &discretization)
    : op(*discretization.op), space(op.space()) {
  for (int level = 1; level <= discretization.highest_level; ++level) {
    const double gamma = (2 - std::pow(1 + level * discretization.damping / 4, -2)) / 16;
    // A scheme with a correction has a stage of its own for level 0, which shifts the others.
    const double correction = discretization.scheme.correction;
    const double square = std::pow(
        std::ldexp(discretization.time_step, 2 - discretization.scheme.n_sweeps - level), 2);
    stages.push_back({gamma * square, (correction > 0 ? correction : gamma) * square,
                      Vector(space.n_slots(touching_tier(level)))});
  }
}

void LocalTimeStepping::apply(int level, double *g, ActiveSet &set, double limit) {
  if (level > std::ssize(stages))
    return;
  apply(level + 1, g, set, limit);

  const kernel::VectorLoops &loops = vector_loops();
  Stage &own = stages[level - 1];
  const ActiveRanges &active = set.ranges();
  set.activate_reached(g, limit, touching_tier(level));
  space.distribute_constraints(g, touching_tier(level), active);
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
  op.add_stiffness(g, own.scratch.data(), touching_tier(level), std::cref(finish), &active);

  apply(level + 1, own.scratch.data(), set, limit);
  active.for_slots(space.n_slots(touching_tier(level + 1)), [&](Index first, Index count) {
    loops.drain(count, -1, nullptr, &own.scratch[first], g + first);
  });
}

} // namespace leapwave

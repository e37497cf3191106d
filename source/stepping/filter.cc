#include <leapwave/base/parallel.h>
#include <leapwave/stepping/filter.h>

namespace leapwave {

static_assert(inner_tier(StepLimits::highest_level) < most_tiers);

Filter::Filter(const Discretization &discretization) : op(*discretization.op), space(op.space()) {
  for (int level = 1; level <= discretization.highest_level; ++level) {
    const double gamma = (2 - std::pow(1 + level * discretization.damping / 4, -2)) / 16;
    const double step = std::ldexp(discretization.time_step, 1 - level);
    const Index n_inner = space.n_slots(inner_tier(level));
    levels.push_back({n_inner, gamma * step * step, Vector(space.n_slots(touching_tier(level)))});
    const auto n_dofs =
        n_inner - std::count(space.valences().begin(), space.valences().begin() + n_inner, 0) -
        std::ranges::count_if(space.layout().foreign, [&](Index slot) { return slot < n_inner; });
    updates += std::ldexp(static_cast<double>(n_dofs), level - 1);
  }
  updates = parallel::sum(updates);
}

void Filter::apply(int level, double *g) {
  if (level > std::ssize(levels))
    return;
  apply(level + 1, g);
  const kernel::VectorLoops &loops = vector_loops();
  Level &own = levels[level - 1];
  space.conform(g, touching_tier(level));
  // Only the slots that the next level reads need a pass of their own.
  op.add_stiffness(g, own.scratch.data(), touching_tier(level),
                   [&](int tier, Index first, Index count) {
                     const double *scale = op.inverse_mass().data() + first;
                     double *sums = own.scratch.data() + first;
                     if (tier == touching_tier(level))
                       std::fill_n(sums, count, 0.);
                     else if (tier == inner_tier(level))
                       loops.drain(count, -own.weight, scale, sums, g + first);
                     else
                       loops.multiply(count, 1, scale, sums, sums);
                   });
  apply(level + 1, own.scratch.data());
  loops.drain(space.n_slots(touching_tier(level + 1)), -own.weight, nullptr, own.scratch.data(), g);
}

} // namespace leapwave

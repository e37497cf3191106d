#include <leapwave/base/parallel.h>
#include <leapwave/stepping/filter.h>

namespace leapwave {

Filter::Filter(const Discretization &discretization) : space(*discretization.space) {
  const double damping = space.domain().parameters.local_steps.damping;
  for (int level = 1; level <= discretization.highest_level; ++level) {
    const double gamma = (2 - std::pow(1 + level * damping / 4, -2)) / 16;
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

void Filter::apply(int level, double *g) const {
  if (level > std::ssize(levels))
    return;
  apply(level + 1, g);
  const auto &[n_inner, weight, scratch] = levels[level - 1];
  const double *scale = space.inverse_mass().data();
  space.add_stiffness(g, scratch.data(), touching_tier(level));
  if (level < std::ssize(levels)) {
    vector_loops().multiply(n_inner, 1, scale, scratch.data(), scratch.data());
    scale = nullptr;
    apply(level + 1, scratch.data());
  }
  vector_loops().drain(n_inner, -weight, scale, scratch.data(), g);
  std::fill(scratch.begin() + n_inner, scratch.end(), 0.);
}

Vector Filter::apply_modified_operator(Vector x) const {
  apply(x.data());
  return space.apply(x);
}

} // namespace leapwave

#include <leapwave/base/parallel.h>
#include <leapwave/stepping/filter.h>

namespace leapwave {

Filter::Filter(const Discretization &discretization) : space(*discretization.space) {
  const double damping = space.domain().parameters.local_steps.damping;
  for (int level = 1; level <= discretization.highest_level; ++level) {
    const double gamma = (2 - std::pow(1 + level * damping / 4, -2)) / 16;
    const double step = std::ldexp(discretization.time_step, 1 - level);
    const Index n_inner = space.n_slots(inner_tier(level));
    const Index n_passed =
        level < discretization.highest_level ? space.n_slots(touching_tier(level + 1)) : 0;
    levels.push_back(
        {n_inner, n_passed, gamma * step * step, Vector(space.n_slots(touching_tier(level)))});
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
  const auto &[n_inner, n_passed, weight, scratch] = levels[level - 1];
  const double *scale = space.inverse_mass().data();
  double *sums = scratch.data();
  space.add_stiffness(g, sums, touching_tier(level));
  vector_loops().drain(n_inner - n_passed, -weight, scale + n_passed, sums + n_passed,
                       g + n_passed);
  vector_loops().multiply(n_passed, 1, scale, sums, sums);
  apply(level + 1, sums);
  vector_loops().drain(n_passed, -weight, nullptr, sums, g);
  std::fill(scratch.begin() + n_inner, scratch.end(), 0.);
}

Vector Filter::apply_modified_operator(Vector x) const {
  apply(x.data());
  return space.apply(x);
}

} // namespace leapwave

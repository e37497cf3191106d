#include <leapwave/space/lumped_norms.h>

#include <leapwave/base/parallel.h>

namespace leapwave {

double lumped_norm(const Operator &op, const Vector &x) {
  const auto square = [&](std::size_t slot) {
    return op.inverse_mass()[slot] > 0 ? x[slot] * x[slot] / op.inverse_mass()[slot] : 0;
  };
  double sum = 0;
  for (std::size_t slot = 0; slot < x.size(); ++slot)
    sum += square(slot);
  for (const Index slot : op.space().layout().foreign)
    sum -= square(slot);
  return std::sqrt(std::max(parallel::sum(sum), 0.));
}

double potential_energy(const Operator &op, const Vector &x) {
  Vector load;
  op.stiffness(x, load);
  return std::max(op.space().dot(load, x), 0.) / 2;
}

bool gauss_rule_inflates_energy(const Space &space) {
  // Below this ratio between two nodes of a cell, the excess is a few percent on a coarse mesh.
  constexpr double strong_contrast = 100;
  const auto is_strong = [](const std::vector<double> &values) {
    const auto [least, most] = std::ranges::minmax(values);
    return most > strong_contrast * least;
  };
  // M and K cannot leave the PML out.
  return space.medium().layer() == nullptr &&
         parallel::any(std::ranges::any_of(space.media(), [&](const CellMedium &medium) {
           return medium.averages &&
                  (is_strong(medium.averages->weights) || is_strong(medium.averages->moduli));
         }));
}

} // namespace leapwave

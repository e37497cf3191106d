#include <leapwave/stepping/damping.h>

namespace leapwave {

std::vector<DampedNode> damping_rates(const Operator &op, const Sponge &sponge) {
  const Space &space = op.space();
  if (!space.medium().has(BoundaryKind::absorbing))
    return {};
  const int dimension = space.dimension(), n = space.degree() + 1;
  CellSampler sampler = space.sampler(lobatto(n));
  const std::vector<double> &weights = sampler.weights();
  std::vector<Point> nodes(weights.size());
  std::vector<double> strengths(space.n_slots(unfused_tier), -1);
  Vector sums = space.zeros(), face_sums = space.zeros();
  for (std::size_t index = 0; index < space.mesh().n_cells(); ++index) {
    const Cell &cell = space.mesh().cells()[index];
    const CellMedium &medium = space.media()[index];
    const std::span<const Index> slots = space.slots_of(index);
    for (int face = 0; face < 2 * dimension; ++face)
      if (space.medium().boundary(cell, face) == BoundaryKind::absorbing) {
        const std::span<const Coefficients> at = sampler.coefficients(cell, medium);
        const double impedance = space.medium().condition(cell, face)->impedance.value_or(1);
        // The root is w c times the face's area element.
        for (const int node : points_on_face(dimension, n, face))
          face_sums[slots[node]] += weights[node] / sampler.rule().weights[0] *
                                    std::sqrt(at[node].metric[face / 2] * at[node].mass) /
                                    impedance;
      }
    if (sponge.may_reach(cell)) {
      space.geometry().map(cell, sampler.rule().points, nodes.data());
      const std::span<const double> masses = sampler.masses(cell, medium);
      for (std::size_t node = 0; node < nodes.size(); ++node) {
        double &strength = strengths[slots[node]];
        if (strength < 0)
          strength = sponge.strength(nodes[node]);
        sums[slots[node]] += masses[node] * medium.mean.speed * strength;
      }
    }
  }
  space.assemble(sums);
  space.assemble(face_sums);

  std::vector<DampedNode> rates;
  // A master may get a negative share from its hanging nodes, which would feed the wave.
  for (Index slot = 0; slot < space.n_slots(unfused_tier); ++slot)
    if (const double rate = (sums[slot] + face_sums[slot]) * op.inverse_mass()[slot]; rate > 0)
      rates.push_back(
          {slot, rate, std::clamp(face_sums[slot] * op.inverse_mass()[slot], 0., rate)});
  return rates;
}

} // namespace leapwave

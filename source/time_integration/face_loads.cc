#include <leapwave/base/parallel.h>
#include <leapwave/time_integration/face_loads.h>

namespace leapwave {

FaceLoads::FaceLoads(const Operator &op, Formula derivative)
    : formula(std::move(derivative)), n_components(op.space().n_components()) {
  if (are_zero())
    return;
  const Space &space = op.space();
  const int dimension = space.dimension(), n = space.degree() + 1;
  CellSampler sampler = space.sampler(lobatto(n));
  const std::unique_ptr<CellLaw> law = space.physics().cell_law(sampler);
  const auto add_face = [&](std::size_t index, int face) {
    // This share of a side exceeds rounding, and lies far below the method's error.
    constexpr double inset = 1e-11;
    const Cell &cell = space.mesh().cells()[index];
    law->reinit(cell, space.media()[index]);
    for (const int node : points_on_face(dimension, n, face)) {
      Point reference{};
      for (int d = 0; d < dimension; ++d) {
        const double place = sampler.rule().points[node / power(n, d) % n];
        reference[d] = d == face / 2 ? place : std::clamp(place, inset, 1 - inset);
      }
      const double weight =
          sampler.weights()[node] / sampler.rule().weights[0] *
          law->neumann_factor(node, face / 2, space.geometry().jacobian(cell, reference));
      for (int c = 0; c < space.n_components(); ++c) {
        double &norm = norms.emplace_back();
        for (const auto [slot, value] : space.resolve(space.slots_of(index)[node])) {
          shares.push_back(
              {static_cast<Index>(nodes.size()), slot + space.offset(c), weight * value});
          norm += std::abs(weight * value) * std::sqrt(op.inverse_mass()[slot]);
        }
        nodes.push_back(space.geometry().map(cell, reference));
      }
    }
  };
  parallel::together([&] {
    for (std::size_t index = 0; index < space.mesh().n_cells(); ++index)
      for (int face = 0; face < 2 * dimension; ++face)
        if (space.medium().boundary(space.mesh().cells()[index], face) == BoundaryKind::neumann)
          add_face(index, face);
  });
}

std::vector<double> FaceLoads::values(const Stencil &stencil) const {
  std::vector<double> result(nodes.size());
  if (are_zero())
    return result;
  parallel::together([&] {
    for (std::size_t i = 0; i < nodes.size(); ++i)
      for (const auto [time, weight] : stencil)
        result[i] += weight * formula.component(static_cast<int>(i % n_components))(nodes[i], time);
  });
  return result;
}

double FaceLoads::subtract_load(std::span<const double> values, Vector &target) const {
  for (const auto [node, slot, weight] : shares)
    target[slot] -= weight * values[node];
  // So many faces meet in a node of a regular mesh, and their loads add up there.
  constexpr double most_in_a_node = 4;
  double square = 0;
  for (std::size_t node = 0; node < norms.size(); ++node)
    square += std::pow(norms[node] * values[node], 2);
  return std::sqrt(most_in_a_node * square);
}

double FaceLoads::product(std::span<const double> values, const Vector &x) const {
  double sum = 0;
  for (const auto [node, slot, weight] : shares)
    sum += weight * values[node] * x[slot];
  return sum;
}

std::vector<Index> FaceLoads::slots() const {
  std::vector<Index> all(shares.size());
  std::ranges::transform(shares, all.begin(), &Share::slot);
  std::ranges::sort(all);
  return all;
}

} // namespace leapwave

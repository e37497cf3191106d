#include <leapwave/stepping/damping.h>

#include <deal.II/base/symmetric_tensor.h>

#include <algorithm>

namespace leapwave {
namespace {

/// Adds the rows of M Γ on an absorbing face. A solid has ρ (v_p n nᵀ + v_s (I − n nᵀ)) there.
void add_face(const Space &space, CellSampler &sampler, std::size_t index, int face,
              std::vector<Vector> &rows) {
  const Cell &cell = space.mesh().cells()[index];
  const CellMedium &medium = space.media()[index];
  const std::span<const Index> slots = space.slots_of(index);
  const std::vector<int> nodes = points_on_face(space.dimension(), space.degree() + 1, face);
  const double impedance = space.medium().condition(cell, face)->impedance.value_or(1);
  const auto weight = [&](int node) { return sampler.weights()[node] / sampler.rule().weights[0]; };
  if (!space.medium().is_solid()) {
    const std::span<const Coefficients> at = sampler.coefficients(cell, medium);
    // The root is w c times the face's area element.
    for (const int node : nodes)
      rows[0][slots[node]] +=
          weight(node) * std::sqrt(at[node].metric[face / 2] * at[node].mass) / impedance;
    return;
  }
  const std::span<const SolidPoint> at = sampler.solid(cell, medium);
  for (const int node : nodes) {
    const SolidPoint &point = at[node];
    const Point &across = point.inverse[face / 2];
    const double area = weight(node) * point.volume * length(across) / impedance;
    const double of_p = std::sqrt(point.density * (point.lambda + 2 * point.mu)),
                 of_s = std::sqrt(point.density * point.mu);
    for (int i = 0; i < space.dimension(); ++i)
      for (int j = 0; j < space.dimension(); ++j)
        rows[i][slots[node] + space.offset(j)] +=
            area *
            ((i == j ? of_s : 0) + (of_p - of_s) * across[i] * across[j] / dot(across, across));
  }
}

template <int dim>
std::vector<std::pair<double, Point>> eigenpairs(const Tensor &matrix) {
  dealii::SymmetricTensor<2, dim> symmetric;
  for (int i = 0; i < dim; ++i)
    for (int j = i; j < dim; ++j)
      symmetric[i][j] = matrix[i][j];
  std::vector<std::pair<double, Point>> pairs;
  for (const auto &[value, vector] :
       dealii::eigenvectors(symmetric, dealii::SymmetricTensorEigenvectorMethod::jacobi)) {
    pairs.emplace_back(value, Point{});
    for (int d = 0; d < dim; ++d)
      pairs.back().second[d] = vector[d];
  }
  return pairs;
}

} // namespace

Damping::Damping(const Operator &op, const Sponge &sponge)
    : n_components(op.space().n_components()), stride(op.space().offset(1)) {
  const Space &space = op.space();
  if (!space.medium().has(BoundaryKind::absorbing))
    return;
  CellSampler sampler = space.sampler(lobatto(space.degree() + 1));
  std::vector<Point> points(space.nodes_per_cell());
  std::vector<double> strengths(space.n_slots(unfused_tier), -1);
  Vector sums = space.zeros();
  std::vector<Vector> rows(n_components, sums);
  for (std::size_t index = 0; index < space.mesh().n_cells(); ++index) {
    const Cell &cell = space.mesh().cells()[index];
    for (int face = 0; face < 2 * space.dimension(); ++face)
      if (space.medium().boundary(cell, face) == BoundaryKind::absorbing)
        add_face(space, sampler, index, face, rows);
    if (!sponge.may_reach(cell))
      continue;
    const CellMedium &medium = space.media()[index];
    const std::span<const Index> slots = space.slots_of(index);
    space.geometry().map(cell, sampler.rule().points, points.data());
    const std::span<const double> masses = sampler.masses(cell, medium);
    for (std::size_t node = 0; node < points.size(); ++node) {
      double &strength = strengths[slots[node]];
      if (strength < 0)
        strength = sponge.strength(points[node]);
      sums[slots[node]] += masses[node] * medium.mean.speed * strength;
    }
  }
  space.assemble(sums);
  for (Vector &row : rows)
    space.assemble(row);

  for (Index slot = 0; slot < space.n_slots(unfused_tier); ++slot)
    if (space.layout().component_of(slot) == 0) {
      Tensor of_faces{};
      for (Index i = 0; i < n_components; ++i)
        for (Index j = 0; j < n_components; ++j)
          of_faces[i][j] = rows[i][slot + j * stride];
      add_node(slot, of_faces, sums[slot], op.inverse_mass()[slot]);
    }
  if (n_components > 1)
    std::ranges::stable_sort(list, {}, &DampedNode::slot);
}

void Damping::add_node(Index first_slot, const Tensor &of_faces, double of_sponge,
                       double inverse_mass) {
  const auto enter = [&](Index slot, Index direction, double of_face) {
    // A master may get a negative share from its hanging nodes, which would feed the wave.
    if (const double rate = (of_sponge + of_face) * inverse_mass; rate > 0)
      list.push_back({slot, direction, rate, std::clamp(of_face * inverse_mass, 0., rate)});
  };
  constexpr double rounding = 1e-12;
  if (std::abs(of_faces[0][1]) + std::abs(of_faces[0][2]) + std::abs(of_faces[1][2]) <=
      rounding * std::abs(of_faces[0][0])) {
    for (Index c = 0; c < n_components; ++c)
      enter(first_slot + c * stride, DampedNode::plain, of_faces[c][c]);
    return;
  }
  for (const auto &[value, direction] :
       n_components == 2 ? eigenpairs<2>(of_faces) : eigenpairs<3>(of_faces)) {
    enter(first_slot, static_cast<Index>(directions.size()), value);
    directions.push_back(direction);
  }
}

} // namespace leapwave

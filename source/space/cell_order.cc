#include "cell_order.h"

#include <bit>

namespace leapwave {
namespace {

using Place = std::array<long, 3>;

/// Returns each tree's place if equal trees fill a box, and else nothing.
std::vector<Place> places_in_a_box(const BaseMesh &base) {
  // Equal trees differ by this rounding in a box of a million a side.
  constexpr double rounding = 1e-9;
  const Geometry &geometry = base.geometry();
  const int dimension = base.dimension();
  const std::array<Point, 3> gradients = geometry.jacobian({}, {}).inverse();
  const Point origin = geometry.map(Cell{}, Point{});
  std::vector<Place> places;
  Place least{}, most{};
  for (Cell root; root.tree < geometry.n_trees(); ++root.tree) {
    if (!geometry.is_rectangular(root))
      return {};
    const Jacobian jacobian = geometry.jacobian(root, {});
    const Point corner = geometry.map(root, Point{});
    Place &place = places.emplace_back();
    for (int d = 0; d < dimension; ++d) {
      double offset = 0;
      for (int e = 0; e < dimension; ++e) {
        offset += gradients[d][e] * (corner[e] - origin[e]);
        if (std::abs(dot(gradients[d], jacobian.columns[e]) - (d == e ? 1 : 0)) > rounding)
          return {};
      }
      place[d] = std::lround(offset);
      least[d] = std::min(least[d], place[d]);
      most[d] = std::max(most[d], place[d]);
    }
  }
  // A slit has vertices of its own.
  double n_trees = 1, n_vertices = 1;
  for (int d = 0; d < dimension; ++d) {
    n_trees *= static_cast<double>(most[d] - least[d] + 1);
    n_vertices *= static_cast<double>(most[d] - least[d] + 2);
  }
  if (n_trees != geometry.n_trees() ||
      n_vertices != static_cast<double>(base.coarse().vertices.size()))
    return {};
  for (Place &place : places)
    for (int d = 0; d < dimension; ++d)
      place[d] -= least[d];
  return places;
}

} // namespace

CellOrder::CellOrder(const Mesh &mesh) : mesh(mesh) {
  const std::vector<Place> trees = places_in_a_box(mesh.base());
  unsigned long all_bits = 0;
  for (const Place &place : trees)
    all_bits |= place[0] | place[1] | place[2];
  const auto n_added = static_cast<int>(std::bit_width(all_bits));
  const int deepest = n_added + mesh.base().level() + mesh.finest_level();
  if (n_added == 0 || deepest > Cell::bits || deepest * mesh.dimension() > 64)
    return;

  const auto rename = [&](const Cell &cell) {
    Cell name{0, cell.level + n_added};
    for (int d = 0; d < mesh.dimension(); ++d)
      name.corner[d] = static_cast<std::uint32_t>(trees[cell.tree][d] << (Cell::bits - n_added)) |
                       cell.corner[d] >> n_added;
    return name;
  };
  std::vector<std::pair<std::uint64_t, int>> along_curve;
  along_curve.reserve(mesh.n_cells());
  for (const Cell &cell : mesh.cells())
    along_curve.emplace_back(Cell{0, deepest, rename(cell).corner}.path(mesh.dimension()),
                             along_curve.size());
  std::ranges::sort(along_curve);
  places.resize(mesh.n_cells());
  for (const auto &[key, cell] : along_curve) {
    places[cell] = static_cast<int>(cells.size());
    cells.push_back(cell);
    renamed.push_back(rename(mesh.cells()[cell]));
  }
}

} // namespace leapwave

#include <leapwave/mesh/base_mesh.h>

#include <leapwave/base/tensor_product.h>

namespace leapwave {
namespace {

CellData cells_as_given(const CoarseMesh &imported, const std::vector<TreeOrigin> &origins) {
  if (imported.finer_cells.empty())
    return {};
  const TreeTranslation translation(origins, imported.dimension,
                                    TreeTranslation::Direction::from_imported);
  CellData data;
  for (const CoarseMesh::Descendant &given : imported.finer_cells)
    data.cells.push_back(
        translation(Cell::from_path(given.root, given.depth, given.path, imported.dimension)));
  std::ranges::sort(data.cells, &Cell::starts_before);
  return data;
}

} // namespace

BaseMesh::BaseMesh(const CoarseMesh &imported, CellLimit limit)
    : cell_limit(std::move(limit)), coarsest(triangulate(imported)),
      trees(rearranged(imported, coarsest.origins)), maps(trees),
      given_cells(cells_as_given(imported, coarsest.origins)) {}

bool BaseMesh::is_always_split(const Cell &cell) const {
  const auto [first, last] = given_cells.overlapping(cell);
  return first < last && given_cells.cells[first].level > cell.level;
}

TreeTranslation::TreeTranslation(const std::vector<TreeOrigin> &origins, int dimension,
                                 Direction direction)
    : targets(origins), dimension(dimension) {
  if (direction == Direction::from_imported)
    for (int tree = 0; tree < std::ssize(origins); ++tree)
      targets[origins[tree].number] = {tree, origins[tree].turn.inverse()};
}

bool TreeTranslation::changes_nothing() const {
  return std::ranges::is_sorted(targets, {}, &TreeOrigin::number) &&
         std::ranges::count(targets, CubeRotation(), &TreeOrigin::turn) == std::ssize(targets);
}

Cell TreeTranslation::operator()(const Cell &cell) const {
  Cell result = targets[cell.tree].turn.cell(cell);
  result.tree = targets[cell.tree].number;
  return result;
}

void TreeTranslation::turn(const Cell &cell, int n, std::span<double> values) const {
  const CubeRotation &rotation = targets[cell.tree].turn;
  if (rotation == CubeRotation())
    return;
  const int n_points = power(n, dimension);
  CellValues given;
  for (; !values.empty(); values = values.subspan(n_points)) {
    std::copy_n(values.begin(), n_points, given.begin());
    for (int point = 0; point < n_points; ++point)
      values[rotation.point(point, n, dimension)] = given[point];
  }
}

} // namespace leapwave

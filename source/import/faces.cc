#include <leapwave/import/faces.h>

#include <leapwave/base/box_tree.h>
#include <leapwave/import/cell_map.h>

#include <algorithm>

namespace leapwave {
namespace {

struct OrientedFace {
  /// The lowest vertex, its lower and its higher neighbour, and the one opposite.
  std::array<int, 4> vertices;
  /// On which side of these the cell lies.
  bool side;
  int entity;

  auto operator<=>(const OrientedFace &) const = default;
};

OrientedFace oriented_face(const CoarseMesh &mesh, int entity) {
  const int dimension = mesh.dimension, face = entity % (2 * dimension), normal = face / 2;
  const int *cell = &mesh.cell_vertices[std::size_t{1} * (entity / (2 * dimension)) << dimension];
  OrientedFace result{{}, (face + normal) % 2 == 1, entity};
  std::array<int, 4> vertices{};
  int n = 0;
  for (int v = 0; v < 1 << dimension; ++v)
    if ((v >> normal & 1) == face % 2)
      vertices[n++] = cell[v];

  // Each mirroring of the face's own directions, and their swap, changes the side.
  const auto lowest = std::min_element(vertices.begin(), vertices.begin() + n) - vertices.begin();
  for (int v = 0; v < n; ++v)
    result.vertices[v] = vertices[v ^ lowest];
  result.side = result.side != (lowest == 1 || lowest == 2);
  if (n == 4 && result.vertices[1] > result.vertices[2]) {
    std::swap(result.vertices[1], result.vertices[2]);
    result.side = !result.side;
  }
  return result;
}

} // namespace

std::vector<bool> find_boundary(const CoarseMesh &mesh,
                                const std::function<void(int, int)> &on_overlap) {
  const int n_faces = 2 * mesh.dimension;
  std::vector<OrientedFace> faces(std::size_t{1} * n_faces * mesh.n_cells());
  for (int entity = 0; entity < std::ssize(faces); ++entity)
    faces[entity] = oriented_face(mesh, entity);
  std::ranges::sort(faces);

  std::vector<bool> on_boundary(faces.size(), true);
  for (std::size_t i = 1; i < faces.size(); ++i) {
    const OrientedFace &first = faces[i - 1], &second = faces[i];
    if (first.vertices != second.vertices)
      continue;
    if (first.side == second.side)
      on_overlap(first.entity / n_faces, second.entity / n_faces);
    on_boundary[first.entity] = on_boundary[second.entity] = false;
  }
  return on_boundary;
}

std::vector<Point> find_cracks(const CoarseMesh &mesh, const std::vector<bool> &on_boundary) {
  const int n_faces = 2 * mesh.dimension;
  std::vector<int> cells;
  std::vector<Box> boxes;
  for (int entity = 0; entity < std::ssize(on_boundary); ++entity)
    if (const int cell = entity / n_faces;
        on_boundary[entity] && (cells.empty() || cells.back() != cell)) {
      cells.push_back(cell);
      boxes.push_back(Box::around(cell_nodes(mesh, cell)));
    }
  const BoxTree search(boxes);

  const CellMap map = CellMap::of_degree(mesh.dimension, mesh.mapping_degree);
  const auto is_in_another_cell = [&](const Point &point, int cell) {
    // The boxes of long, slanted cells all overlap, and trying each would take quadratic time.
    int n_tries = 50;
    const auto ends_search = [&](int i) {
      return --n_tries < 0 || (cells[i] != cell && map.contains(cell_nodes(mesh, cells[i]), point));
    };
    return search.any_overlapping({point, point}, ends_search) && n_tries >= 0;
  };
  std::vector<Point> cracks;
  for (int entity = 0; entity < std::ssize(on_boundary); ++entity) {
    if (!on_boundary[entity])
      continue;
    constexpr double depth = 1e-3;
    const int cell = entity / n_faces, face = entity % n_faces;
    const std::vector<Point> nodes = cell_nodes(mesh, cell);
    Point unit{0.5, 0.5, 0.5};
    unit[face / 2] = face % 2;
    const Point centre = map.position(nodes, unit);
    unit[face / 2] += face % 2 == 0 ? -depth : depth;
    const Point behind = map.position(nodes, unit);
    if (is_in_another_cell(behind, cell))
      cracks.push_back(centre);
  }
  return cracks;
}

} // namespace leapwave

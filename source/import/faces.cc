#include <leapwave/import/faces.h>

namespace leapwave {
namespace {

struct OrientedFace {
  /// The lowest vertex comes first, then its lower and higher neighbour, then the opposite.
  std::array<int, 4> vertices;
  /// The cell lies on this side of the face.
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

std::vector<int> find_neighbours(const CoarseMesh &mesh,
                                 const std::function<void(int, int)> &on_overlap) {
  const int n_faces = 2 * mesh.dimension;
  std::vector<OrientedFace> faces(std::size_t{1} * n_faces * mesh.n_cells());
  for (int entity = 0; entity < std::ssize(faces); ++entity)
    faces[entity] = oriented_face(mesh, entity);
  std::ranges::sort(faces);

  std::vector<int> neighbours(faces.size(), -1);
  for (std::size_t i = 1; i < faces.size(); ++i) {
    const OrientedFace &first = faces[i - 1], &second = faces[i];
    if (first.vertices != second.vertices)
      continue;
    if (first.side == second.side)
      on_overlap(first.entity / n_faces, second.entity / n_faces);
    neighbours[first.entity] = second.entity / n_faces;
    neighbours[second.entity] = first.entity / n_faces;
  }
  return neighbours;
}

} // namespace leapwave

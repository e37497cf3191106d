#include <leapwave/import/contacts.h>

#include <leapwave/base/box_tree.h>
#include <leapwave/import/cell_map.h>

namespace leapwave {
namespace {

/// A probe lies this share of the cell from its face, well above a file's rounding.
constexpr double probe_depth = 1e-3;
/// A corner's probe lies so far from the face's rim, to keep clear of the next face.
constexpr double probe_inset = 0.02;
/// The boxes of long, slanted cells all overlap, and trying each would take quadratic time.
constexpr int most_tries = 50;

std::vector<Box> cell_boxes(const CoarseMesh &mesh) {
  std::vector<Box> boxes(mesh.n_cells());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    boxes[cell] = Box::around(cell_nodes(mesh, cell));
  return boxes;
}

/// The spots are in unit coordinates, and the centre comes first.
std::vector<Point> spots_on_face(int dimension, int face) {
  std::vector<Point> spots{{0.5, 0.5, 0.5}};
  for (int v = 0; dimension > 1 && v < 1 << dimension; ++v)
    if ((v >> face / 2 & 1) == 0) {
      Point &spot = spots.emplace_back();
      for (int d = 0; d < dimension; ++d)
        spot[d] = (v >> d & 1) == 1 ? 1 - probe_inset : probe_inset;
    }
  for (Point &spot : spots)
    spot[face / 2] = face % 2;
  return spots;
}

class Prober {
public:
  explicit Prober(const CoarseMesh &mesh)
      : mesh(mesh), search(cell_boxes(mesh)),
        map(CellMap::of_degree(mesh.dimension, mesh.mapping_degree)) {}

  /// Looks for another cell at the `depth` outside the face.
  std::optional<Contact> probe(int cell, int face, double depth) const {
    const std::vector<Point> nodes = cell_nodes(mesh, cell);
    bool is_centre = true;
    for (const Point &spot : spots_on_face(mesh.dimension, face)) {
      Point unit = spot;
      unit[face / 2] += face % 2 == 0 ? -depth : depth;
      // At a corner, the cells round it come close in any mesh.
      const int other = find_cell(map.position(nodes, unit), [&](int candidate) {
        return is_centre ? candidate != cell : !share_a_vertex(candidate, cell);
      });
      if (other >= 0)
        return Contact{map.position(nodes, spot), cell, other};
      is_centre = false;
    }
    return std::nullopt;
  }

private:
  bool share_a_vertex(int first, int second) const {
    const long n = 1 << mesh.dimension;
    const auto a = mesh.cell_vertices.begin() + first * n,
               b = mesh.cell_vertices.begin() + second * n;
    return std::find_first_of(a, a + n, b, b + n) != a + n;
  }

  template <typename Condition>
  int find_cell(const Point &point, const Condition &is_candidate) const {
    int n_tries = 0, found = -1;
    search.any_overlapping({point, point}, [&](int cell) {
      if (is_candidate(cell) && map.contains(cell_nodes(mesh, cell), point))
        found = cell;
      return found >= 0 || ++n_tries >= most_tries;
    });
    return found;
  }

  const CoarseMesh &mesh;
  BoxTree search;
  CellMap map;
};

} // namespace

Contacts find_contacts(const CoarseMesh &mesh, const std::vector<bool> &on_boundary) {
  const Prober prober(mesh);
  const int n_faces = 2 * mesh.dimension;
  Contacts contacts;
  for (int entity = 0; entity < std::ssize(on_boundary); ++entity) {
    if (!on_boundary[entity])
      continue;
    const int cell = entity / n_faces, face = entity % n_faces;
    if (const auto inside = prober.probe(cell, face, -probe_depth))
      contacts.overlaps.push_back(*inside);
    else if (const auto behind = prober.probe(cell, face, probe_depth))
      contacts.cracks.push_back(*behind);
  }
  return contacts;
}

} // namespace leapwave

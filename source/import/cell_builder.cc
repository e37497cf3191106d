#include <leapwave/import/cell_builder.h>

#include <leapwave/import/assembly.h>
#include <leapwave/import/cell_map.h>

#include <boost/container_hash/hash.hpp>

#include <bit>

namespace leapwave {
namespace {

/// A piece is one cell of an element. The element's map, composed with the piece's multilinear map,
/// keeps its degree, so a split loses no geometry.
struct Piece {
  std::array<unsigned char, 8> vertices{};
  /// These hold the element's basis at the cell's vertices and mapping nodes.
  std::vector<std::vector<double>> at_vertices, at_nodes;
};

/// Returns the vertex reached from `corner` by a step in each direction in `steps`.
CornerSet vertex_of_piece(const ElementType &type, int corner, int steps) {
  CornerSet corners = 1U << corner;
  if (type.is_prism()) {
    for (int d = 0; d < 2; ++d)
      if ((steps >> d & 1) == 1)
        corners |= 1U << ((corner + 1 + d) % 3 + corner / 3 * 3);
    const CornerSet other_end = corner < 3 ? corners << 3 : corners >> 3;
    return steps < 4 ? corners : corners | other_end;
  }
  if (!type.is_cube()) {
    for (int d = 0; d < type.dimension; ++d)
      if ((steps >> d & 1) == 1)
        corners |= 1U << (corner + 1 + d) % type.n_corners();
    return corners;
  }
  for (int other = 0; other < type.n_corners(); ++other)
    if (((lexicographic(other) ^ lexicographic(corner)) & ~steps) == 0)
      corners |= 1U << other;
  return corners;
}

/// A simplex's corners in cyclic order change their orientation from one piece to the next in 3D,
/// a prism's at its top, and a cube's with each direction in which the piece is mirrored.
bool is_mirrored(const ElementType &type, int corner) {
  if (type.is_prism())
    return corner >= 3;
  if (!type.is_cube())
    return type.dimension == 3 && corner % 2 == 1;
  return std::popcount(static_cast<unsigned int>(lexicographic(corner))) % 2 == 1;
}

std::vector<std::vector<double>> basis_on_grid(const ElementType &type, const Piece &piece,
                                               int degree) {
  const int n = degree + 1;
  const std::vector<double> points = mapping_points(degree);
  std::vector<std::vector<double>> rows;
  for (int i = 0; i < power(n, type.dimension); ++i) {
    std::vector<double> corner_weights(type.n_corners());
    for (int v = 0; v < 1 << type.dimension; ++v) {
      double weight = 1.0 / std::popcount(piece.vertices[v]);
      for (int d = 0; d < type.dimension; ++d) {
        const double along = points[grid_position(i, n)[d]];
        weight *= (v >> d & 1) == 1 ? along : 1 - along;
      }
      for (int corner = 0; corner < type.n_corners(); ++corner)
        corner_weights[corner] += (piece.vertices[v] >> corner & 1) * weight;
    }
    rows.push_back(type.basis_at(corner_weights));
  }
  return rows;
}

/// All pieces have the element's orientation.
std::vector<Piece> pieces_of(const ElementType &type, bool split, int degree) {
  std::vector<Piece> pieces(split ? type.n_corners() : 1);
  for (int corner = 0; corner < std::ssize(pieces); ++corner) {
    Piece &piece = pieces[corner];
    for (int v = 0; v < 1 << type.dimension; ++v)
      piece.vertices[v] = split
                              ? vertex_of_piece(type, corner, is_mirrored(type, corner) ? v ^ 1 : v)
                              : 1U << lexicographic(v);
    piece.at_vertices = basis_on_grid(type, piece, 1);
    if (degree > 1)
      piece.at_nodes = basis_on_grid(type, piece, degree);
  }
  return pieces;
}

class CellBuilder {
public:
  CellBuilder(const ElementList &list, const AmbiguousSides &twins,
              const std::vector<Point> &positions, CoarseMesh &mesh)
      : list(list), twins(twins), positions(positions), mesh(mesh) {
    mesh.vertices = positions;
  }

  void add(const Element &element, const std::vector<Piece> &pieces) {
    nodes.clear();
    for (int i = 0; i < element.type->n_nodes(); ++i)
      nodes.push_back(positions[list.node(element, i)]);
    centre = -1;
    for (const Piece &piece : pieces) {
      for (int v = 0; v < 1 << mesh.dimension; ++v)
        mesh.cell_vertices.push_back(vertex(element, piece.vertices[v], piece.at_vertices[v]));
      for (const std::vector<double> &basis : piece.at_nodes)
        mesh.mapping_nodes.push_back(combination(nodes, basis));
    }
  }

private:
  int vertex(const Element &element, CornerSet corners, const std::vector<double> &basis) {
    if (std::has_single_bit(corners))
      return list.corner(element, std::countr_zero(corners));
    int &number = std::popcount(corners) == element.type->n_corners()
                      ? centre
                      : centre_of_side(element, corners);
    if (number < 0) {
      number = static_cast<int>(mesh.vertices.size());
      mesh.vertices.push_back(combination(nodes, basis));
    }
    return number;
  }

  int &centre_of_side(const Element &element, CornerSet corners) {
    const CornerKey key = corner_key(list, element, corners);
    if (twins.contains(key))
      return on_twins.try_emplace(nodes_of_side(list, element, corners), -1).first->second;
    return shared.try_emplace(key, -1).first->second;
  }

  const ElementList &list;
  const AmbiguousSides &twins;
  const std::vector<Point> &positions;
  CoarseMesh &mesh;
  std::unordered_map<CornerKey, int, boost::hash<CornerKey>> shared;
  std::map<std::vector<int>, int> on_twins;
  std::vector<Point> nodes;
  int centre = -1;
};

std::array<int, 8> sorted_corners(const ElementList &list, const Element &element) {
  std::array<int, 8> corners{};
  corners.fill(no_corner);
  for (int corner = 0; corner < element.type->n_corners(); ++corner)
    corners[corner] = list.corner(element, corner);
  std::ranges::sort(corners);
  if (const auto twice = std::ranges::adjacent_find(corners);
      twice != corners.end() && *twice != no_corner)
    list.refuse(element, "is collapsed: two of its corners are the same node. Export it as a "
                         "triangle, tetrahedron or prism, or mesh it again.");
  return corners;
}

template <typename KeyOf>
std::vector<int> find_originals(const ElementList &list, int dimension, const KeyOf &key_of) {
  std::vector<std::pair<std::invoke_result_t<KeyOf, Element>, int>> keys;
  for (int i = 0; i < std::ssize(list.elements); ++i)
    if (list.elements[i].type->dimension == dimension)
      keys.emplace_back(key_of(list.elements[i]), i);
  std::ranges::sort(keys);
  std::vector<int> original_of(list.elements.size(), -1);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const bool is_copy = i > 0 && keys[i].first == keys[i - 1].first;
    original_of[keys[i].second] = is_copy ? original_of[keys[i - 1].second] : keys[i].second;
  }
  return original_of;
}

} // namespace

long count_cells(const ElementList &list, const ChosenElements &chosen) {
  bool split = !chosen.twins.empty();
  long n_corners = 0;
  for (const int element : chosen.places) {
    split = split || !list.elements[element].type->is_cube();
    n_corners += list.elements[element].type->n_corners();
  }
  return split ? n_corners : std::ssize(chosen.places);
}

std::vector<CellOrigin> build_cells(const ElementList &list, const ChosenElements &chosen,
                                    const std::vector<Point> &positions, CoarseMesh &mesh) {
  const long n_cells = count_cells(list, chosen);
  const bool split = n_cells > std::ssize(chosen.places);
  int degree = 1;
  for (const int element : chosen.places)
    degree = std::max(degree, list.elements[element].type->order);

  mesh.mapping_degree = degree;
  mesh.cell_vertices.reserve(n_cells << mesh.dimension);
  mesh.mapping_nodes.reserve(degree > 1 ? n_cells * power(degree + 1, mesh.dimension) : 0);
  std::vector<CellOrigin> origins;
  std::map<const ElementType *, std::vector<Piece>> pieces_of_type;
  CellBuilder builder(list, chosen.twins, positions, mesh);
  for (const int element : chosen.places) {
    const ElementType *type = list.elements[element].type;
    std::vector<Piece> &pieces = pieces_of_type[type];
    if (pieces.empty())
      pieces = pieces_of(*type, split, degree);
    builder.add(list.elements[element], pieces);
    for (const Piece &piece : pieces)
      origins.push_back({element, piece.vertices});
  }
  if (degree > 1) {
    unify_shared_nodes(mesh);
    drop_straight_mapping(mesh, mapping_points(degree));
  }
  return origins;
}

ChosenElements::ChosenElements(const ElementList &list, int dimension)
    : original_of(find_originals(
          list, dimension, [&](const Element &element) { return sorted_corners(list, element); })),
      twins(find_twin_sides(list, dimension)) {
  if (!twins.empty())
    original_of = find_originals(list, dimension, [&](const Element &element) {
      return nodes_of_side(list, element, all_corners);
    });
  for (int i = 0; i < std::ssize(original_of); ++i)
    if (original_of[i] == i)
      places.push_back(i);
}

} // namespace leapwave

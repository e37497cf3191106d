#include <leapwave/import/cell_builder.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/import/box.h>
#include <leapwave/import/cell_map.h>
#include <leapwave/import/tidy_mesh.h>

#include <boost/container_hash/hash.hpp>

#include <bit>

namespace leapwave {
namespace {

/// How one cell lies in an element of some type. An element's map of first or second order, taken
/// after the multilinear map of the cell, has the same degree, so that a split loses no geometry.
struct Piece {
  std::array<unsigned char, 8> vertices{};
  /// The element's basis at each of the cell's vertices, and at each of its mapping nodes.
  std::vector<std::vector<double>> at_vertices, at_nodes;
};

/// The vertex of the piece at `corner` that is reached by a step in each direction in `steps`.
CornerSet vertex_of_piece(const ElementType &type, int corner, int steps) {
  CornerSet corners = 1U << corner;
  if (type.is_simplex()) {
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
/// and a cube's with each direction in which the piece is mirrored.
bool is_mirrored(const ElementType &type, int corner) {
  if (type.is_simplex())
    return type.dimension == 3 && corner % 2 == 1;
  return std::popcount(static_cast<unsigned int>(lexicographic(corner))) % 2 == 1;
}

std::vector<std::vector<double>> basis_on_grid(const ElementType &type, const Piece &piece, int n) {
  std::vector<std::vector<double>> rows;
  for (int i = 0; i < power(n, type.dimension); ++i) {
    std::vector<double> corner_weights(type.n_corners());
    for (int v = 0; v < 1 << type.dimension; ++v) {
      double weight = 1.0 / std::popcount(piece.vertices[v]);
      for (int d = 0; d < type.dimension; ++d) {
        const double along = grid_position(i, n)[d] / (n - 1.0);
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
std::vector<Piece> pieces_of(const ElementType &type, bool split, bool curved) {
  std::vector<Piece> pieces(split ? type.n_corners() : 1);
  for (int corner = 0; corner < std::ssize(pieces); ++corner) {
    Piece &piece = pieces[corner];
    for (int v = 0; v < 1 << type.dimension; ++v)
      piece.vertices[v] = split
                              ? vertex_of_piece(type, corner, is_mirrored(type, corner) ? v ^ 1 : v)
                              : 1U << lexicographic(v);
    piece.at_vertices = basis_on_grid(type, piece, 2);
    if (curved)
      piece.at_nodes = basis_on_grid(type, piece, 3);
  }
  return pieces;
}

class CellBuilder {
public:
  CellBuilder(const ElementList &list, const std::vector<Point> &positions, CoarseMesh &mesh)
      : list(list), positions(positions), mesh(mesh) {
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
                      : shared.try_emplace(corner_key(list, element, corners), -1).first->second;
    if (number < 0) {
      number = static_cast<int>(mesh.vertices.size());
      mesh.vertices.push_back(combination(nodes, basis));
    }
    return number;
  }

  const ElementList &list;
  const std::vector<Point> &positions;
  CoarseMesh &mesh;
  std::unordered_map<CornerKey, int, boost::hash<CornerKey>> shared;
  /// Of the element at hand.
  std::vector<Point> nodes;
  int centre = -1;
};

} // namespace

CornerKey corner_key(const ElementList &list, const Element &element, CornerSet corners) {
  CornerKey key{no_corner, no_corner, no_corner, no_corner};
  for (int corner = 0, n = 0; corner < element.type->n_corners(); ++corner)
    if ((corners >> corner & 1) == 1)
      key.at(n++) = list.corner(element, corner);
  std::ranges::sort(key);
  return key;
}

std::vector<CellOrigin> build_cells(const ElementList &list, const std::vector<int> &elements,
                                    const std::vector<Point> &positions, CoarseMesh &mesh) {
  bool split = false, curved = false;
  long n_corners = 0;
  for (const int element : elements) {
    const ElementType &type = *list.elements[element].type;
    split = split || type.is_simplex();
    curved = curved || type.n_nodes() > type.n_corners();
    n_corners += type.n_corners();
  }
  const long n_cells = split ? n_corners : std::ssize(elements);
  if (n_cells > max_coarse_cells)
    throw InputError(concat(list.file, " makes ", n_cells, " cells, and the limit is ",
                            max_coarse_cells, ". Use a coarser mesh and Global refinements."));

  mesh.mapping_degree = curved ? 2 : 1;
  mesh.cell_vertices.reserve(n_cells << mesh.dimension);
  mesh.mapping_nodes.reserve(curved ? n_cells * power(3, mesh.dimension) : 0);
  std::vector<CellOrigin> origins;
  std::map<const ElementType *, std::vector<Piece>> pieces_of_type;
  CellBuilder builder(list, positions, mesh);
  for (const int element : elements) {
    const ElementType *type = list.elements[element].type;
    std::vector<Piece> &pieces = pieces_of_type[type];
    if (pieces.empty())
      pieces = pieces_of(*type, split, curved);
    builder.add(list.elements[element], pieces);
    for (const Piece &piece : pieces)
      origins.push_back({element, piece.vertices});
  }
  if (curved) {
    unify_shared_nodes(mesh);
    drop_straight_mapping(mesh, {0, 0.5, 1});
  }
  return origins;
}

} // namespace leapwave

#pragma once

#include <leapwave/base/point.h>

#include <string_view>
#include <vector>

namespace leapwave {

/// Some of an element's corners, as one bit each. It also stands for the vertex, edge, face or
/// interior that they span, and for the centre of that.
using CornerSet = unsigned int;

/// A place in the unit element, in steps of one over its order.
using LatticePoint = std::array<int, 3>;

/// Evenly spaced nodes make polynomials of a higher order swing.
constexpr int max_element_order = 5;

/// Where a corner lies in the unit element. Corners go round a triangle or quadrilateral, and round
/// the bottom and then the top of a prism or hexahedron.
LatticePoint unit_corner(int dimension, int n_corners, int corner);

/// A point, line, triangle, quadrilateral, tetrahedron, prism or hexahedron, with its nodes in the
/// order of some file format. It has either all nodes of its lattice or those on its edges.
class ElementType {
public:
  ElementType(int dimension, int n_corners, int order, const std::vector<LatticePoint> &lattice);

  /// Up to second order. `nodes` has a word for each node: the corners that it is the centre of,
  /// as in "0 1 01".
  ElementType(int dimension, std::string_view nodes);

  int n_nodes() const { return static_cast<int>(nodes.size()); }
  int n_corners() const { return static_cast<int>(corner_nodes.size()); }
  bool is_cube() const { return n_corners() == 1 << dimension; }
  bool is_prism() const { return n_corners() == 6; }

  /// Its edges and faces.
  std::vector<CornerSet> sides() const;

  /// The nodes' basis functions at the mean of the corners with these weights.
  std::vector<double> basis_at(const std::vector<double> &corner_weights) const;

  int dimension, order;
  /// For each node, the vertex, edge, face or interior that it lies in.
  std::vector<CornerSet> nodes;
  /// Where each corner stands among the nodes.
  std::vector<int> corner_nodes;

private:
  /// Each shape is a product of simplices. These are a node's barycentric coordinates in all of
  /// them, times the order.
  std::vector<std::array<int, 6>> barycentric;
  bool has_whole_lattice;
};

/// Turns the number of a corner into that of the unit cube's vertex, with x running fastest, and
/// back.
constexpr int lexicographic(int corner) {
  return corner ^ (corner >> 1 & 1);
}

/// Null if there is no such type in the list.
const ElementType *find_type(const std::vector<ElementType> &types, int dimension, long n_nodes);

/// A type of first or second order in VTK's order, from which the other formats depart in few
/// cases. Null if there is none.
const ElementType *common_type(int dimension, long n_nodes);

} // namespace leapwave

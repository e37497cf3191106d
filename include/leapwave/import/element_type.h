#pragma once

#include <leapwave/base/point.h>

#include <string_view>
#include <vector>

namespace leapwave {

/// Some of an element's corners, as one bit each. It also stands for the vertex, edge, face or
/// interior that they span, and for the centre of that.
using CornerSet = unsigned int;

/// A point, line, triangle, quadrilateral, tetrahedron or hexahedron of first or second order, with
/// its nodes in the order of some file format.
class ElementType {
public:
  /// `nodes` has a word for each node: the corners that it is the centre of, as in "0 1 01".
  /// Corners go round a quadrilateral, and round the bottom and then the top of a hexahedron.
  ElementType(int dimension, std::string_view nodes);

  int n_nodes() const { return static_cast<int>(nodes.size()); }
  int n_corners() const { return static_cast<int>(corner_nodes.size()); }
  bool is_simplex() const { return dimension > 1 && n_corners() == dimension + 1; }

  /// The nodes' basis functions at the mean of the corners with these weights.
  std::vector<double> basis_at(const std::vector<double> &corner_weights) const;

  int dimension;
  std::vector<CornerSet> nodes;
  /// Where each corner stands among the nodes.
  std::vector<int> corner_nodes;
};

/// Turns the number of a corner into that of the unit cube's vertex, with x running fastest, and
/// back.
constexpr int lexicographic(int corner) {
  return corner ^ (corner >> 1 & 1);
}

/// Null if there is no such type in the list.
const ElementType *find_type(const std::vector<ElementType> &types, int dimension, long n_nodes);

/// A type in VTK's order, from which the other formats depart in few cases. Null if there is none.
const ElementType *common_type(int dimension, long n_nodes);

} // namespace leapwave

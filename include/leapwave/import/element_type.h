#pragma once

#include <leapwave/base/point.h>

#include <string>
#include <string_view>
#include <vector>

namespace leapwave {

/// Each bit is a corner of an element. The set also stands for the vertex, edge, face or interior
/// that they span, and for its centre.
using CornerSet = unsigned int;

/// The coordinates in the unit element count steps of one over its order.
using LatticePoint = std::array<int, 3>;

/// Evenly spaced nodes make polynomials of a higher order swing.
constexpr int max_element_order = 5;

/// Corners go round a triangle or quadrilateral, and round the bottom and then the top of a prism
/// or hexahedron.
LatticePoint unit_corner(int dimension, int n_corners, int corner);

/// A type is a simplex, prism or hypercube with its nodes in the order of some file format. It has
/// either all nodes of its lattice or those on its edges.
class ElementType {
public:
  ElementType(int dimension, int n_corners, int order, const std::vector<LatticePoint> &lattice);

  /// `nodes` names the corners that each node is the centre of, as in "0 1 01" for order 2.
  ElementType(int dimension, std::string_view nodes);

  int n_nodes() const { return static_cast<int>(nodes.size()); }
  int n_corners() const { return static_cast<int>(corner_nodes.size()); }
  bool is_cube() const { return n_corners() == 1 << dimension; }
  bool is_prism() const { return n_corners() == 6; }

  std::vector<CornerSet> sides() const;

  /// Evaluates the basis functions at the weighted mean of the corners.
  std::vector<double> basis_at(const std::vector<double> &corner_weights) const;

  int dimension, order;
  /// Each node lies in this vertex, edge, face or interior.
  std::vector<CornerSet> nodes;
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

const ElementType *find_type(const std::vector<ElementType> &types, int dimension, long n_nodes);

/// Returns a type of order 1 or 2, or null. Its nodes are in VTK's order, from which the other
/// formats seldom depart.
const ElementType *common_type(int dimension, long n_nodes);

struct AbaqusType {
  /// The shape is null if it is not supported.
  const ElementType *shape = nullptr;
  /// So many more nodes may follow those of the shape, such as the one that orients a beam.
  int n_spare_nodes = 0;
};

AbaqusType abaqus_type(const std::string &name);

/// Returns the corners of each side, in the order S1, S2, …
const std::vector<std::vector<int>> &abaqus_sides(const ElementType &type);

const ElementType *exodus_type(std::string_view name, long n_nodes);

/// Returns the corners of each side, in the order of their numbers in a side set.
const std::vector<std::vector<int>> &exodus_sides(const ElementType &type);

/// Returns null for an unsupported code. Only Lagrange cells need `n_nodes`.
const ElementType *vtk_type(long code, long n_nodes);

/// Before VTK 9, a Lagrange hexahedron had two edges the other way round. Writers do not agree on
/// how a file shows that, so this goes by where the nodes lie.
void update_lagrange_hexahedron(const ElementType &type, const std::vector<Point> &points,
                                std::vector<int> &nodes);

constexpr long vtk_lagrange_hexahedron = 72;

} // namespace leapwave

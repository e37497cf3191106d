#pragma once

#include <leapwave/import/coarse_mesh.h>
#include <leapwave/mesh/cell.h>

namespace leapwave {

/// Column d is the cell's tangent in direction d, or a unit vector beyond the dimension.
struct Jacobian {
  std::array<Point, 3> columns{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  double determinant() const;
  /// Row d is the gradient of the reference coordinate d.
  std::array<Point, 3> inverse() const;
};

/// Sizes come from the corners. In 1D a face has its cell's diameter and area 1.
struct FaceSize {
  double diameter, area;
};

/// A cell inherits its tree's map, so refinement never changes the domain and the spaces of all
/// meshes are nested, on curved domains too.
class Geometry {
public:
  explicit Geometry(const CoarseMesh &coarse);

  int dimension() const { return coarse.dimension; }
  int n_trees() const { return coarse.n_cells(); }
  bool is_curved() const { return coarse.mapping_degree > 1; }
  /// The map is affine, and the edges are at right angles.
  bool is_rectangular(const Cell &cell) const { return kinds[cell.tree] == Kind::rectangular; }
  /// It is rectangular, with its directions along x, y and z in that order.
  bool follows_the_axes(const Cell &cell) const;
  bool is_affine(const Cell &cell) const { return kinds[cell.tree] != Kind::general; }

  /// The points form a tensor product, x running fastest.
  void map(const Cell &cell, std::span<const double> points, Point *images) const;
  void differentiate(const Cell &cell, std::span<const double> points, Jacobian *jacobians) const;

  Point map(const Cell &cell, const Point &reference) const;
  Jacobian jacobian(const Cell &cell, const Point &reference) const;
  Point centre(const Cell &cell) const { return map(cell, {0.5, 0.5, 0.5}); }

  double diameter(const Cell &cell) const;
  double shortest_edge(const Cell &cell) const;
  FaceSize face_size(const Cell &cell, int face) const;
  /// The box has a margin for the bulge of a curved cell.
  Box bounding_box(const Cell &cell) const;
  const Box &bounding_box() const { return whole; }

  /// The result may lie outside the unit cube, and is empty if Newton's method fails.
  std::optional<Point> pull_back(const Cell &cell, const Point &point) const;

private:
  enum class Kind : unsigned char { rectangular, affine, general };
  using Grid = std::array<std::span<const double>, 3>;

  Kind classify(int tree) const;
  Point node(int tree, int number) const;
  Jacobian affine_jacobian(const Cell &cell) const;
  Point affine_origin(const Cell &cell, const Jacobian &jacobian) const;
  template <typename Store>
  void evaluate(const Cell &cell, const Grid &grid, bool derivatives, const Store &store) const;
  std::array<Point, 8> corners(const Cell &cell) const;

  const CoarseMesh &coarse;
  std::vector<Kind> kinds;
  Box whole;
};

} // namespace leapwave

#pragma once

#include <leapwave/base/box.h>
#include <leapwave/base/tensor_product.h>
#include <leapwave/import/coarse_mesh.h>

namespace leapwave {

/// The position of a lexicographic index in a grid with n points a direction.
inline std::array<int, 3> grid_position(int index, int n) {
  return {index % n, index / n % n, index / (n * n)};
}

/// A cell's mapping nodes, or its vertices if the mapping is multilinear.
std::vector<Point> cell_nodes(const CoarseMesh &mesh, int cell);

/// For weights that add up to 1. Summed from the first node, so that a mesh far from the origin
/// loses no digits.
Point combination(const std::vector<Point> &nodes, const std::vector<double> &weights);

Point mean(const std::vector<Point> &points);

/// Where the mapping nodes of a degree lie in [0, 1].
std::vector<double> mapping_points(int degree);

/// The polynomial that takes the unit cube to a cell with given nodes.
class CellMap {
public:
  /// The nodes are the images of a tensor grid of `support_points` in [0, 1].
  CellMap(int dimension, std::vector<double> support_points);

  /// For the cells of a mesh file, whose Jacobians it samples more finely.
  static CellMap of_degree(int dimension, int degree);

  Point position(const std::vector<Point> &nodes, const Point &unit) const;

  /// Whether the point is in the cell, by Newton's method.
  bool contains(const std::vector<Point> &nodes, const Point &point) const;

  /// +1 or −1 if the Jacobian has that sign throughout a grid of samples; 0 for a tangled or flat
  /// cell.
  int orientation(const std::vector<Point> &nodes) const;

private:
  /// Of each node's basis function, at one point.
  struct Basis {
    std::vector<double> values;
    std::vector<Point> gradients;
  };
  void sample_on_grid(int n);
  Basis basis_at(const Point &unit) const;
  std::array<Point, 3> tangents(const std::vector<Point> &nodes, const Basis &basis) const;

  int dimension;
  std::vector<double> support_points;
  std::vector<Basis> samples;
};

} // namespace leapwave

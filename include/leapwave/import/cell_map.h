#pragma once

#include <leapwave/base/tensor_product.h>
#include <leapwave/import/coarse_mesh.h>

namespace leapwave {

inline std::array<int, 3> grid_position(int index, int n) {
  return {index % n, index / n % n, index / (n * n)};
}

std::vector<Point> cell_nodes(const CoarseMesh &mesh, int cell);

/// The weights must add up to 1. The sum starts from the first node, so that a mesh far from the
/// origin loses no digits.
Point combination(const std::vector<Point> &nodes, const std::vector<double> &weights);

Point mean(const std::vector<Point> &points);

std::vector<double> mapping_points(int degree);

class CellMap {
public:
  /// The nodes are the images of a tensor grid of `support_points` in [0, 1].
  CellMap(int dimension, std::vector<double> support_points);

  /// This map suits a mesh file's cells, as it samples their Jacobians more finely.
  static CellMap of_degree(int dimension, int degree);

  Point position(const std::vector<Point> &nodes, const Point &unit) const;

  bool contains(const std::vector<Point> &nodes, const Point &point) const;

  /// Returns the Jacobian's sign on a grid of samples, or 0 for a tangled or flat cell.
  int orientation(const std::vector<Point> &nodes) const;

private:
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

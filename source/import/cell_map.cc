#include <leapwave/import/cell_map.h>

namespace leapwave {
namespace {

double determinant(const std::array<Point, 3> &m) {
  return dot(m[0], cross(m[1], m[2]));
}

} // namespace

std::vector<Point> cell_nodes(const CoarseMesh &mesh, int cell) {
  const long n = power(mesh.mapping_degree + 1, mesh.dimension);
  if (mesh.mapping_degree > 1)
    return {mesh.mapping_nodes.begin() + cell * n, mesh.mapping_nodes.begin() + (cell + 1) * n};
  std::vector<Point> nodes(n);
  for (long v = 0; v < n; ++v)
    nodes[v] = mesh.vertices[mesh.cell_vertices[cell * n + v]];
  return nodes;
}

Point combination(const std::vector<Point> &nodes, const std::vector<double> &weights) {
  Point offset{};
  for (std::size_t i = 1; i < nodes.size(); ++i)
    for (int c = 0; c < 3; ++c)
      offset[c] += weights[i] * (nodes[i][c] - nodes[0][c]);
  return {nodes[0][0] + offset[0], nodes[0][1] + offset[1], nodes[0][2] + offset[2]};
}

Point mean(const std::vector<Point> &points) {
  return combination(points, std::vector(points.size(), 1 / static_cast<double>(points.size())));
}

std::vector<double> mapping_points(int degree) {
  // These are exact, since a tie between two cells' centres decides their order.
  if (degree <= 2)
    return degree == 1 ? std::vector{0.0, 1.0} : std::vector{0.0, 0.5, 1.0};
  return lobatto(degree + 1).points;
}

CellMap::CellMap(int dimension, std::vector<double> points)
    : dimension(dimension), support_points(std::move(points)) {
  // Below three dimensions, the Jacobian of a multilinear map has its extremes at the corners.
  sample_on_grid(support_points.size() == 3                    ? 5
                 : support_points.size() > 3 || dimension == 3 ? 3
                                                               : 2);
}

void CellMap::sample_on_grid(int n) {
  samples.clear();
  for (int i = 0; i < power(n, dimension); ++i) {
    const auto at = grid_position(i, n);
    samples.push_back(basis_at({at[0] / (n - 1.0), at[1] / (n - 1.0), at[2] / (n - 1.0)}));
  }
}

CellMap CellMap::of_degree(int dimension, int degree) {
  CellMap map(dimension, mapping_points(degree));
  if (degree > 2)
    map.sample_on_grid(degree + 3);
  return map;
}

CellMap::Basis CellMap::basis_at(const Point &unit) const {
  const int n = static_cast<int>(support_points.size()), n_nodes = power(n, dimension);
  Basis basis{std::vector(n_nodes, 1.0), std::vector(n_nodes, Point{1, 1, 1})};
  const Matrix1d values = interpolation(support_points, unit),
                 slopes = differentiation(support_points, unit);
  for (int i = 0; i < n_nodes; ++i)
    for (int d = 0; d < dimension; ++d) {
      const int along = grid_position(i, n)[d];
      basis.values[i] *= values(d, along);
      for (int e = 0; e < dimension; ++e)
        basis.gradients[i][e] *= (e == d ? slopes : values)(d, along);
    }
  return basis;
}

std::array<Point, 3> CellMap::tangents(const std::vector<Point> &nodes, const Basis &basis) const {
  std::array<Point, 3> result{};
  for (std::size_t i = 1; i < nodes.size(); ++i)
    for (int d = 0; d < dimension; ++d)
      for (int c = 0; c < 3; ++c)
        result[d][c] += basis.gradients[i][d] * (nodes[i][c] - nodes[0][c]);
  for (int d = dimension; d < 3; ++d)
    result[d][d] = 1;
  return result;
}

Point CellMap::position(const std::vector<Point> &nodes, const Point &unit) const {
  return combination(nodes, basis_at(unit).values);
}

bool CellMap::contains(const std::vector<Point> &nodes, const Point &point) const {
  Point unit{0.5, 0.5, 0.5};
  for (int iteration = 0; iteration < 12; ++iteration) {
    const Basis basis = basis_at(unit);
    const Point image = combination(nodes, basis.values);
    const auto jacobian = tangents(nodes, basis);
    double change = 0, off_centre = 0;
    for (int d = 0; d < dimension; ++d) {
      auto replaced = jacobian;
      replaced[d] = {point[0] - image[0], point[1] - image[1], point[2] - image[2]};
      const double step = determinant(replaced) / determinant(jacobian);
      unit[d] += step;
      change += std::abs(step);
      off_centre = std::max(off_centre, std::abs(unit[d] - 0.5));
    }
    if (change < 1e-6 || off_centre > 3)
      return off_centre <= 0.5 + 1e-7;
  }
  return false;
}

int CellMap::orientation(const std::vector<Point> &nodes) const {
  double least = INFINITY, most = -INFINITY;
  for (const Basis &basis : samples) {
    const double volume = determinant(tangents(nodes, basis));
    if (!std::isnormal(volume))
      return 0;
    least = std::min(least, volume);
    most = std::max(most, volume);
  }
  constexpr double flat = 1e-9;
  if (least > 0)
    return least > flat * most ? 1 : 0;
  return most < flat * least ? -1 : 0;
}

} // namespace leapwave

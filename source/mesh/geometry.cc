#include <leapwave/base/tensor_product.h>
#include <leapwave/mesh/geometry.h>

namespace leapwave {

double Jacobian::determinant() const {
  return dot(columns[0], cross(columns[1], columns[2]));
}

std::array<Point, 3> Jacobian::inverse() const {
  const double scale = 1 / determinant();
  return {moved({}, scale, cross(columns[1], columns[2])),
          moved({}, scale, cross(columns[2], columns[0])),
          moved({}, scale, cross(columns[0], columns[1]))};
}

Geometry::Geometry(const CoarseMesh &coarse)
    : coarse(coarse), kinds(coarse.n_cells()), whole(Box::around(coarse.vertices)) {
  for (int tree = 0; tree < coarse.n_cells(); ++tree)
    kinds[tree] = classify(tree);
}

Point Geometry::node(int tree, int number) const {
  const std::size_t first = std::size_t(tree) * power(coarse.mapping_degree + 1, dimension());
  return coarse.mapping_degree == 1 ? coarse.vertices[coarse.cell_vertices[first + number]]
                                    : coarse.mapping_nodes[first + number];
}

Geometry::Kind Geometry::classify(int tree) const {
  constexpr double tolerance = 1e-11;
  const Cell root{tree};
  const Jacobian edges = affine_jacobian(root);
  const int n = coarse.mapping_degree + 1;
  const std::vector<double> &points = lobatto(n).points;
  for (int number = 0; number < power(n, dimension()); ++number) {
    Point expected = affine_origin(root, edges);
    for (int d = 0; d < dimension(); ++d)
      expected = moved(expected, points[number / power(n, d) % n], edges.columns[d]);
    if (distance(expected, node(tree, number)) > tolerance * length(edges.columns[0]))
      return Kind::general;
  }
  for (int d = 0; d < dimension(); ++d)
    for (int e = 0; e < d; ++e)
      if (std::abs(dot(edges.columns[d], edges.columns[e])) >
          tolerance * length(edges.columns[d]) * length(edges.columns[e]))
        return Kind::affine;
  return Kind::rectangular;
}

Jacobian Geometry::affine_jacobian(const Cell &cell) const {
  const int *vertices = &coarse.cell_vertices[std::size_t(cell.tree) << dimension()];
  Jacobian result;
  for (int d = 0; d < dimension(); ++d)
    result.columns[d] =
        moved({}, cell.size(),
              moved(coarse.vertices[vertices[1 << d]], -1, coarse.vertices[vertices[0]]));
  return result;
}

Point Geometry::affine_origin(const Cell &cell, const Jacobian &jacobian) const {
  Point origin = coarse.vertices[coarse.cell_vertices[std::size_t(cell.tree) << dimension()]];
  for (int d = 0; d < dimension(); ++d)
    origin = moved(origin, cell.corner[d] >> (Cell::bits - cell.level), jacobian.columns[d]);
  return origin;
}

template <typename Store>
void Geometry::evaluate(const Cell &cell, const Grid &grid, bool derivatives,
                        const Store &store) const {
  const std::vector<double> &nodes = lobatto(coarse.mapping_degree + 1).points;
  std::array<Matrix1d, 3> plain, slopes;
  int n_points = 1;
  for (int d = 0; d < dimension(); ++d) {
    plain[d] = interpolation(nodes, grid[d], cell.origin(d), cell.size());
    if (derivatives)
      slopes[d] = differentiation(nodes, grid[d], cell.origin(d), cell.size());
    n_points *= plain[d].n_rows;
  }
  // Relative to the first node, so that large map coordinates cost no digits in the derivative.
  const Point anchor = node(cell.tree, 0);
  std::array<CellValues, 3> components;
  const int n_nodes = power(coarse.mapping_degree + 1, dimension());
  for (int number = 0; number < n_nodes; ++number) {
    const Point &point = coarse.mapping_degree == 1
                             ? node(cell.tree, number)
                             : coarse.mapping_nodes[std::size_t(cell.tree) * n_nodes + number];
    for (int component = 0; component < 3; ++component)
      components[component][number] = point[component] - anchor[component];
  }
  CellValues values;
  for (int direction = 0; direction < (derivatives ? dimension() : 1); ++direction) {
    std::array<const Matrix1d *, 3> matrices{plain.data(), &plain[1], &plain[2]};
    if (derivatives)
      matrices[direction] = &slopes[direction];
    for (int component = 0; component < dimension(); ++component) {
      apply_tensor(dimension(), matrices, components[component].data(), values.data());
      for (int point = 0; point < n_points; ++point)
        store(point, direction, component, values[point] + (derivatives ? 0 : anchor[component]));
    }
  }
}

void Geometry::map(const Cell &cell, std::span<const double> points, Point *images) const {
  const int n = static_cast<int>(points.size());
  if (!is_affine(cell)) {
    std::fill_n(images, power(n, dimension()), Point{});
    evaluate(
        cell, {points, points, points}, false,
        [&](int point, int, int component, double value) { images[point][component] = value; });
    return;
  }
  const Jacobian edges = affine_jacobian(cell);
  images[0] = affine_origin(cell, edges);
  for (int d = 0, n_done = 1; d < dimension(); ++d, n_done *= n)
    for (int i = n - 1; i >= 0; --i)
      for (int point = 0; point < n_done; ++point)
        images[i * n_done + point] = moved(images[point], points[i], edges.columns[d]);
}

void Geometry::differentiate(const Cell &cell, std::span<const double> points,
                             Jacobian *jacobians) const {
  std::fill_n(jacobians, power(static_cast<int>(points.size()), dimension()),
              is_affine(cell) ? affine_jacobian(cell) : Jacobian());
  if (!is_affine(cell))
    evaluate(cell, {points, points, points}, true,
             [&](int point, int d, int component, double value) {
               jacobians[point].columns[d][component] = value;
             });
}

Point Geometry::map(const Cell &cell, const Point &reference) const {
  Point image{};
  if (is_affine(cell)) {
    const Jacobian edges = affine_jacobian(cell);
    image = affine_origin(cell, edges);
    for (int d = 0; d < dimension(); ++d)
      image = moved(image, reference[d], edges.columns[d]);
  } else {
    evaluate(cell, {{{&reference[0], 1}, {&reference[1], 1}, {&reference[2], 1}}}, false,
             [&](int, int, int component, double value) { image[component] = value; });
  }
  return image;
}

Jacobian Geometry::jacobian(const Cell &cell, const Point &reference) const {
  if (is_affine(cell))
    return affine_jacobian(cell);
  Jacobian result;
  evaluate(cell, {{{&reference[0], 1}, {&reference[1], 1}, {&reference[2], 1}}}, true,
           [&](int, int d, int component, double value) { result.columns[d][component] = value; });
  return result;
}

std::array<Point, 8> Geometry::corners(const Cell &cell) const {
  constexpr std::array ends{0., 1.};
  std::array<Point, 8> result;
  map(cell, ends, result.data());
  return result;
}

bool Geometry::follows_the_axes(const Cell &cell) const {
  if (!is_rectangular(cell))
    return false;
  constexpr double rounding = 1e-12;
  const Jacobian edges = jacobian(cell, {});
  for (int d = 0; d < dimension(); ++d)
    for (int e = 0; e < dimension(); ++e)
      if (e != d && std::abs(edges.columns[d][e]) > rounding * std::abs(edges.columns[d][d]))
        return false;
  return true;
}

double Geometry::diameter(const Cell &cell) const {
  const std::array<Point, 8> at = corners(cell);
  const int n_corners = 1 << dimension();
  double longest = 0;
  for (int first = 0; first < (is_rectangular(cell) ? 1 : n_corners); ++first)
    for (int second = first + 1; second < n_corners; ++second)
      longest = std::max(longest, squared_distance(at[first], at[second]));
  return std::sqrt(longest);
}

double Geometry::shortest_edge(const Cell &cell) const {
  const std::array<Point, 8> at = corners(cell);
  double shortest = HUGE_VAL;
  for (int corner = 0; corner < 1 << dimension(); ++corner)
    for (int d = 0; d < dimension(); ++d)
      if ((corner >> d & 1) == 0)
        shortest = std::min(shortest, squared_distance(at[corner], at[corner | 1 << d]));
  return std::sqrt(shortest);
}

FaceSize Geometry::face_size(const Cell &cell, int face) const {
  const std::array<Point, 8> at = corners(cell);
  const int normal = face / 2, first = face % 2 << normal;
  const int along = normal == 0 ? 2 : 1, across = normal == 2 ? 2 : 4;
  if (dimension() == 1)
    return {distance(at[0], at[1]), 1};
  if (dimension() == 2)
    return {distance(at[first], at[first + along]), distance(at[first], at[first + along])};
  const Point rising = moved(at[first + along + across], -1, at[first]);
  const Point falling = moved(at[first + along], -1, at[first + across]);
  return {std::max(length(rising), length(falling)), length(cross(rising, falling)) / 2};
}

Box Geometry::bounding_box(const Cell &cell) const {
  const bool curved = !is_affine(cell) && coarse.mapping_degree > 1;
  const std::vector<double> &points = lobatto(curved ? 3 : 2).points;
  std::array<Point, 27> images;
  map(cell, points, images.data());
  const Box box = Box::around(std::span(images).first(power(curved ? 3 : 2, dimension())));
  return curved ? box.widened(0.1 * box.diameter()) : box;
}

std::optional<Point> Geometry::pull_back(const Cell &cell, const Point &point) const {
  Point reference{};
  std::fill_n(reference.begin(), dimension(), 0.5);
  for (int iteration = 0; iteration < 30; ++iteration) {
    const Point miss = moved(point, -1, map(cell, reference));
    const std::array<Point, 3> inverse = jacobian(cell, reference).inverse();
    const Point step{dot(inverse[0], miss), dot(inverse[1], miss), dot(inverse[2], miss)};
    reference = moved(reference, is_affine(cell) ? 1 : 1 / std::max(1., 2 * length(step)), step);
    if (is_affine(cell) || length(step) < 1e-8)
      return reference;
  }
  return std::nullopt;
}

} // namespace leapwave

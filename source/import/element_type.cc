#include <leapwave/import/element_type.h>

#include <leapwave/base/words.h>

#include <algorithm>
#include <bit>
#include <set>

namespace leapwave {
namespace {

using Steps = std::array<int, 6>;
using Barycentric = std::array<double, 6>;

/// So many of the first directions span a simplex. Each of the others is an interval.
int simplex_dimension(int dimension, int n_corners) {
  return n_corners == dimension + 1 ? dimension : n_corners == 6 ? 2 : 1;
}

Steps steps_of(const LatticePoint &point, int dimension, int n_corners, int order) {
  Steps steps{order};
  for (int d = 0, next = 1; d < dimension; ++d) {
    if (d < simplex_dimension(dimension, n_corners))
      steps[0] -= point[d];
    else
      steps[next++] = order - point[d];
    steps[next++] = point[d];
  }
  return steps;
}

int size_of_lattice(int dimension, int n_corners, int order) {
  int size = 1;
  for (int d = 1; d <= dimension; ++d)
    size =
        d <= simplex_dimension(dimension, n_corners) ? size * (order + d) / d : size * (order + 1);
  return size;
}

double lagrange_basis(const Steps &node, int order, const Barycentric &at) {
  double value = 1;
  for (std::size_t k = 0; k < at.size(); ++k)
    for (int m = 0; m < node[k]; ++m)
      value *= (order * at[k] - m) / (m + 1);
  return value;
}

/// If only edges have nodes, an edge node's basis function is a polynomial along the edge that
/// fades linearly away from it. On cubes these are the serendipity functions.
double edge_basis(const Steps &node, int order, const Barycentric &at) {
  double value = 1;
  std::vector<std::size_t> ends;
  for (std::size_t k = 0; k < at.size(); ++k) {
    if (node[k] > 0)
      value *= at[k];
    if (node[k] % order > 0)
      ends.push_back(k);
  }
  const int own = node[ends[1]];
  const double along = order * (1 + at[ends[1]] - at[ends[0]]) / 2;
  for (int m = 1; m < order; ++m)
    if (m != own)
      value *= (along - m) / (own - m);
  return value * order * order / (own * (order - own));
}

double linear_basis(const Steps &corner, const Steps &node, int order) {
  double value = 1;
  for (std::size_t k = 0; k < node.size(); ++k)
    if (corner[k] > 0)
      value *= 1.0 * node[k] / order;
  return value;
}

ElementType type_from_words(int dimension, std::string_view text) {
  const std::vector<std::string_view> words = split_list(text, " ");
  const auto n_corners =
      static_cast<int>(std::ranges::count(words, std::size_t{1}, &std::string_view::size));
  const int order = n_corners == std::ssize(words) ? 1 : 2;
  std::vector<LatticePoint> lattice;
  for (const std::string_view word : words) {
    LatticePoint &point = lattice.emplace_back();
    for (int d = 0; d < dimension; ++d) {
      for (const char corner : word)
        point[d] += order * unit_corner(dimension, n_corners, corner - '0')[d];
      point[d] /= static_cast<int>(word.size());
    }
  }
  return {dimension, n_corners, order, lattice};
}

} // namespace

LatticePoint unit_corner(int dimension, int n_corners, int corner) {
  if (n_corners == 1 << dimension)
    return {lexicographic(corner) & 1, corner >> 1 & 1, corner >> 2};
  return {corner % 3 == 1, corner % 3 == 2, corner >= 3};
}

ElementType::ElementType(int dimension, int n_corners, int order,
                         const std::vector<LatticePoint> &lattice)
    : dimension(dimension), order(order), nodes(lattice.size()), corner_nodes(n_corners),
      has_whole_lattice(std::ssize(lattice) == size_of_lattice(dimension, n_corners, order)) {
  for (const LatticePoint &point : lattice)
    barycentric.push_back(steps_of(point, dimension, n_corners, order));
  for (int corner = 0; corner < n_corners; ++corner) {
    const Steps steps =
        steps_of(unit_corner(dimension, n_corners, corner), dimension, n_corners, 1);
    for (int node = 0; node < n_nodes(); ++node) {
      const double weight = linear_basis(steps, barycentric[node], order);
      if (weight > 0)
        nodes[node] |= 1U << corner;
      if (weight == 1)
        corner_nodes[corner] = node;
    }
  }
}

ElementType::ElementType(int dimension, std::string_view nodes)
    : ElementType(type_from_words(dimension, nodes)) {}

std::vector<CornerSet> ElementType::sides() const {
  // A side is where some of the barycentric coordinates vanish.
  std::set<CornerSet> found{(1U << n_corners()) - 1};
  for (std::size_t k = 0; k < Steps().size(); ++k) {
    CornerSet face = 0;
    for (int corner = 0; corner < n_corners(); ++corner)
      if (barycentric[corner_nodes[corner]][k] == 0)
        face |= 1U << corner;
    for (const CornerSet side : std::set(found))
      found.insert(side & face);
  }
  std::erase_if(found, [&](CornerSet side) {
    return std::popcount(side) < 2 || std::popcount(side) == n_corners();
  });
  return {found.begin(), found.end()};
}

std::vector<double> ElementType::basis_at(const std::vector<double> &corner_weights) const {
  Barycentric at{};
  for (int corner = 0; corner < n_corners(); ++corner)
    for (std::size_t k = 0; k < at.size(); ++k)
      if (barycentric[corner_nodes[corner]][k] > 0)
        at[k] += corner_weights[corner];

  std::vector<double> values(nodes.size());
  for (int node = 0; node < n_nodes(); ++node)
    if (has_whole_lattice) {
      values[node] = lagrange_basis(barycentric[node], order, at);
    } else if (std::has_single_bit(nodes[node])) {
      values[node] += corner_weights[std::countr_zero(nodes[node])];
    } else {
      values[node] = edge_basis(barycentric[node], order, at);
      for (const int corner : corner_nodes)
        values[corner] -=
            values[node] * linear_basis(barycentric[corner], barycentric[node], order);
    }
  return values;
}

const ElementType *find_type(const std::vector<ElementType> &types, int dimension, long n_nodes) {
  for (const ElementType &type : types)
    if (type.dimension == dimension && type.n_nodes() == n_nodes)
      return &type;
  return nullptr;
}

const ElementType *common_type(int dimension, long n_nodes) {
  static const std::vector<ElementType> types{
      {0, "0"},
      {1, "0 1"},
      {1, "0 1 01"},
      {2, "0 1 2"},
      {2, "0 1 2 01 12 20"},
      {2, "0 1 2 3"},
      {2, "0 1 2 3 01 12 23 30"},
      {2, "0 1 2 3 01 12 23 30 0123"},
      {3, "0 1 2 3"},
      {3, "0 1 2 3 01 12 20 03 13 23"},
      {3, "0 1 2 3 4 5"},
      {3, "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25"},
      {3, "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25 0134 1245 0235"},
      {3, "0 1 2 3 4 5 6 7"},
      {3, "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37"},
      {3, "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 0347 1256 0145 2367 0123 4567 "
          "01234567"}};
  return find_type(types, dimension, n_nodes);
}

} // namespace leapwave

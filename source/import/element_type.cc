#include <leapwave/import/element_type.h>

#include <bit>

namespace leapwave {
namespace {

/// In the cube [−1, 1]³.
Point centre_of(CornerSet corners) {
  Point sum{};
  for (int corner = 0; corner < 8; ++corner)
    if ((corners >> corner & 1) == 1)
      for (int d = 0; d < 3; ++d)
        sum[d] += (lexicographic(corner) >> d & 1) == 1 ? 1 : -1;
  return moved({}, 1.0 / std::popcount(corners), sum);
}

double simplex_basis(CornerSet node, const std::vector<double> &weights) {
  const double first = weights[std::countr_zero(node)], last = weights[std::bit_width(node) - 1];
  return std::has_single_bit(node) ? first * (2 * first - 1) : 4 * first * last;
}

double cube_basis(int dimension, bool has_centre, const Point &node, const Point &at) {
  double value = 1, corner_factor = 1 - dimension;
  bool is_corner = true;
  for (int d = 0; d < dimension; ++d) {
    const double along = node[d] * at[d];
    value *= node[d] == 0 ? 1 - at[d] * at[d] : (1 + along) / 2 * (has_centre ? along : 1);
    corner_factor += along;
    is_corner = is_corner && node[d] != 0;
  }
  // Without a centre node, these are the serendipity functions.
  return is_corner && !has_centre ? value * corner_factor : value;
}

} // namespace

ElementType::ElementType(int dimension, std::string_view words) : dimension(dimension), nodes{0} {
  for (const char c : words)
    if (c == ' ')
      nodes.push_back(0);
    else
      nodes.back() |= 1U << (c - '0');
  for (int corner = 0; corner < 8; ++corner)
    for (int node = 0; node < n_nodes(); ++node)
      if (nodes[node] == 1U << corner)
        corner_nodes.push_back(node);
}

std::vector<double> ElementType::basis_at(const std::vector<double> &corner_weights) const {
  Point at{};
  for (int corner = 0; corner < n_corners(); ++corner)
    at = moved(at, corner_weights[corner], centre_of(1U << corner));
  const bool has_centre = n_nodes() % 3 == 0;
  std::vector<double> values;
  for (const CornerSet node : nodes)
    if (n_nodes() == n_corners())
      values.push_back(corner_weights[std::countr_zero(node)]);
    else if (is_simplex())
      values.push_back(simplex_basis(node, corner_weights));
    else
      values.push_back(cube_basis(dimension, has_centre, centre_of(node), at));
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
      {3, "0 1 2 3 4 5 6 7"},
      {3, "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37"},
      {3, "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 0347 1256 0145 2367 0123 4567 "
          "01234567"}};
  return find_type(types, dimension, n_nodes);
}

} // namespace leapwave

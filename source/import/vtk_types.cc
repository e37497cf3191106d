#include <leapwave/import/element_type.h>

#include <leapwave/base/tensor_product.h>
#include <leapwave/base/words.h>

#include <algorithm>
#include <map>

namespace leapwave {
namespace {

/// Above this order a triangle has several inner nodes, which VTK numbers in rings.
constexpr int max_order_with_triangles = 3;

/// Each word of `parts` is a vertex, an edge, a square or a cube, as its first corner and the ends
/// of its axes. The nodes inside it follow with the first axis running fastest. With a "t" before
/// it, the first two axes span a triangle.
struct LagrangeShape {
  long code;
  int dimension, n_corners;
  std::string_view parts;
};

constexpr std::array<LagrangeShape, 6> lagrange_shapes{
    {{68, 1, 2, "0 1 01"},
     {69, 2, 3, "0 1 2 01 12 20 t012"},
     {70, 2, 4, "0 1 2 3 01 12 32 03 013"},
     {71, 3, 4, "0 1 2 3 01 12 20 03 13 23 t013 t123 t023 t012"},
     {vtk_lagrange_hexahedron, 3, 8,
      "0 1 2 3 4 5 6 7 01 12 32 03 45 56 76 47 04 15 26 37 034 125 014 327 013 457 0134"},
     {73, 3, 6, "0 1 2 3 4 5 01 12 20 34 45 53 03 14 25 t012 t345 013 124 205 t0123"}}};

ElementType lagrange_type(const LagrangeShape &shape, int order) {
  std::vector<LatticePoint> lattice;
  for (std::string_view part : split_list(shape.parts, " ")) {
    const bool is_triangle = part.starts_with('t');
    part.remove_prefix(is_triangle ? 1 : 0);
    const auto corner = [&](int i) {
      return unit_corner(shape.dimension, shape.n_corners, part[i] - '0');
    };
    const int n_axes = static_cast<int>(part.size()) - 1;
    for (int index = 0; index < power(order - 1, n_axes); ++index) {
      std::array<int, 3> steps{};
      for (int axis = 0; axis < n_axes; ++axis)
        steps[axis] = 1 + index / power(order - 1, axis) % (order - 1);
      if (is_triangle && steps[0] + steps[1] >= order)
        continue;
      LatticePoint &point = lattice.emplace_back();
      for (int d = 0; d < shape.dimension; ++d) {
        point[d] = order * corner(0)[d];
        for (int axis = 0; axis < n_axes; ++axis)
          point[d] += steps[axis] * (corner(axis + 1)[d] - corner(0)[d]);
      }
    }
  }
  return {shape.dimension, shape.n_corners, order, lattice};
}

std::map<std::pair<long, long>, ElementType> lagrange_types() {
  std::map<std::pair<long, long>, ElementType> types;
  for (const LagrangeShape &shape : lagrange_shapes) {
    const bool is_cube = shape.n_corners == 1 << shape.dimension;
    for (int order = 1; order <= (is_cube ? max_element_order : max_order_with_triangles);
         ++order) {
      const ElementType type = lagrange_type(shape, order);
      types.emplace(std::pair(shape.code, type.n_nodes()), type);
    }
  }
  return types;
}

} // namespace

const ElementType *vtk_type(long code, long n_nodes) {
  static const ElementType pixel(2, "0 1 3 2"), voxel(3, "0 1 3 2 4 5 7 6"),
      cubic_line = lagrange_type(lagrange_shapes[0], 3);
  static const std::map<long, const ElementType *> types{{1, common_type(0, 1)},
                                                         {3, common_type(1, 2)},
                                                         {5, common_type(2, 3)},
                                                         {8, &pixel},
                                                         {9, common_type(2, 4)},
                                                         {10, common_type(3, 4)},
                                                         {11, &voxel},
                                                         {12, common_type(3, 8)},
                                                         {13, common_type(3, 6)},
                                                         {21, common_type(1, 3)},
                                                         {22, common_type(2, 6)},
                                                         {23, common_type(2, 8)},
                                                         {24, common_type(3, 10)},
                                                         {25, common_type(3, 20)},
                                                         {26, common_type(3, 15)},
                                                         {28, common_type(2, 9)},
                                                         {29, common_type(3, 27)},
                                                         {32, common_type(3, 18)},
                                                         {35, &cubic_line}};
  if (const auto entry = types.find(code); entry != types.end())
    return entry->second;
  static const auto lagrange = lagrange_types();
  const auto entry = lagrange.find({code, n_nodes});
  return entry == lagrange.end() ? nullptr : &entry->second;
}

void update_lagrange_hexahedron(const ElementType &type, const std::vector<Point> &points,
                                std::vector<int> &nodes) {
  const long n_inner = type.order - 1;
  if (n_inner == 0)
    return;
  // The edges that rise from the corners 2 and 3 are the last of the twelve.
  const auto from_2 = nodes.begin() + 8 + 10 * n_inner, from_3 = from_2 + n_inner;
  const auto gap = [&](auto edge, int corner) {
    return squared_distance(points[edge[0]], points[nodes[corner]]) +
           squared_distance(points[edge[n_inner - 1]], points[nodes[corner + 4]]);
  };
  if (gap(from_2, 3) + gap(from_3, 2) < gap(from_2, 2) + gap(from_3, 3))
    std::swap_ranges(from_2, from_3, from_3);
}

} // namespace leapwave

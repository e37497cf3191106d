#include <leapwave/import/element_type.h>

#include <leapwave/base/names.h>

#include <map>

namespace leapwave {

const ElementType *exodus_type(std::string_view name, long n_nodes) {
  // Exodus tells a family by three letters. The values are its dimension and its corners.
  static const std::map<std::string, std::pair<int, int>> families{
      {"sph", {0, 1}}, {"cir", {0, 1}}, {"bar", {1, 2}}, {"bea", {1, 2}}, {"tru", {1, 2}},
      {"edg", {1, 2}}, {"rod", {1, 2}}, {"tri", {2, 3}}, {"qua", {2, 4}}, {"she", {2, 4}},
      {"tet", {3, 4}}, {"wed", {3, 6}}, {"hex", {3, 8}}};
  static const std::vector<ElementType> own_order{
      {3, "0 1 2 3 4 5 01 12 20 03 14 25 34 45 53"},
      {3, "0 1 2 3 4 5 01 12 20 03 14 25 34 45 53 0134 1245 0235"},
      {3, "0 1 2 3 4 5 6 7 01 12 23 30 04 15 26 37 45 56 67 74"},
      {3, "0 1 2 3 4 5 6 7 01 12 23 30 04 15 26 37 45 56 67 74 01234567 0123 4567 0347 1256 0145 "
          "2367"}};
  const auto family = families.find(normal_name(name).substr(0, 3));
  if (family == families.end())
    return nullptr;
  const auto [dimension, n_corners] = family->second;
  const ElementType *own = find_type(own_order, dimension, n_nodes);
  const ElementType *type = own != nullptr ? own : common_type(dimension, n_nodes);
  // TETRA8 has as many nodes as a hexahedron.
  return type != nullptr && type->n_corners() == n_corners ? type : nullptr;
}

const std::vector<std::vector<int>> &exodus_sides(const ElementType &type) {
  static const std::map<std::pair<int, int>, std::vector<std::vector<int>>> sides{
      {{0, 1}, {}},
      {{1, 2}, {{0}, {1}}},
      {{2, 3}, {{0, 1}, {1, 2}, {2, 0}}},
      {{2, 4}, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}},
      {{3, 4}, {{0, 1, 3}, {1, 2, 3}, {0, 3, 2}, {0, 2, 1}}},
      {{3, 6}, {{0, 1, 4, 3}, {1, 2, 5, 4}, {0, 3, 5, 2}, {0, 2, 1}, {3, 4, 5}}},
      {{3, 8},
       {{0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {0, 4, 7, 3}, {0, 3, 2, 1}, {4, 5, 6, 7}}}};
  return sides.at({type.dimension, type.n_corners()});
}

} // namespace leapwave


#include <leapwave/import/abaqus_deck.h>

namespace leapwave {
namespace {

const ElementType *numbered_type(const std::string &key) {
  // The number of nodes follows the family's letters.
  static const std::map<std::string, int> dimensions{
      {"t2d", 1},  {"t3d", 1},  {"r2d", 1},  {"rax", 1},   {"rb2d", 1}, {"rb3d", 1}, {"ac1d", 1},
      {"dc1d", 1}, {"cps", 2},  {"cpe", 2},  {"cpeg", 2},  {"cax", 2},  {"ac2d", 2}, {"acax", 2},
      {"dc2d", 2}, {"dcax", 2}, {"m3d", 2},  {"sfm3d", 2}, {"r3d", 2},  {"s", 2},    {"ds", 2},
      {"stri", 2}, {"c3d", 3},  {"ac3d", 3}, {"dc3d", 3}};
  static const std::vector<ElementType> own_order{
      {1, "0 01 1"},
      {3, "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 01234567 0123 4567 0145 1256 2367 "
          "0347"}};
  for (const auto &[family, dimension] : dimensions) {
    if (!key.starts_with(family))
      continue;
    const std::string rest = key.substr(family.size());
    if (const auto n_nodes = to_integer(rest.substr(0, rest.find_first_not_of("0123456789")))) {
      const ElementType *own = find_type(own_order, dimension, *n_nodes);
      return own != nullptr ? own : common_type(dimension, *n_nodes);
    }
  }
  return nullptr;
}

} // namespace

AbaqusType abaqus_type(const std::string &name) {
  const AbaqusType beam{numbered_type("t3d2"), 1}, curved_beam{numbered_type("t3d3"), 1};
  // Masses, springs and the like have no extent, and count as their first node.
  const AbaqusType lumped{common_type(0, 1), 1};
  // The last digit of a beam's name is the order of its displacement, and B23 has two nodes.
  static const std::map<std::string, AbaqusType> by_start{{"b21", beam},
                                                          {"b23", beam},
                                                          {"b31", beam},
                                                          {"b33", beam},
                                                          {"pipe21", beam},
                                                          {"pipe31", beam},
                                                          {"elbow31", beam},
                                                          {"frame", beam},
                                                          {"sax1", beam},
                                                          {"max1", beam},
                                                          {"b22", curved_beam},
                                                          {"b32", curved_beam},
                                                          {"pipe22", curved_beam},
                                                          {"pipe32", curved_beam},
                                                          {"elbow32", curved_beam},
                                                          {"sax2", curved_beam},
                                                          {"max2", curved_beam},
                                                          {"mass", lumped},
                                                          {"rotaryi", lumped},
                                                          {"spring", lumped},
                                                          {"dashpot", lumped},
                                                          {"conn", lumped},
                                                          {"stri65", {common_type(2, 6)}}};
  const std::string key = abaqus_word(name);
  for (const auto &[start, type] : by_start)
    if (key.starts_with(start))
      return type;
  return {numbered_type(key)};
}

const std::vector<std::vector<int>> &abaqus_sides(const ElementType &type) {
  static const std::map<std::pair<int, int>, std::vector<std::vector<int>>> sides{
      {{0, 1}, {}},
      {{1, 2}, {{0}, {1}}},
      {{2, 3}, {{0, 1}, {1, 2}, {2, 0}}},
      {{2, 4}, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}},
      {{3, 4}, {{0, 1, 2}, {0, 3, 1}, {1, 3, 2}, {2, 3, 0}}},
      {{3, 6}, {{0, 1, 2}, {3, 5, 4}, {0, 3, 4, 1}, {1, 4, 5, 2}, {2, 5, 3, 0}}},
      {{3, 8},
       {{0, 1, 2, 3}, {4, 7, 6, 5}, {0, 4, 5, 1}, {1, 5, 6, 2}, {2, 6, 7, 3}, {3, 7, 4, 0}}}};
  return sides.at({type.dimension, type.n_corners()});
}

} // namespace leapwave

#include <leapwave/import/chosen_elements.h>

#include <algorithm>

namespace leapwave {
namespace {

std::array<int, 8> sorted_corners(const ElementList &list, const Element &element) {
  std::array<int, 8> corners{};
  corners.fill(no_corner);
  for (int corner = 0; corner < element.type->n_corners(); ++corner)
    corners[corner] = list.corner(element, corner);
  std::ranges::sort(corners);
  if (const auto twice = std::ranges::adjacent_find(corners);
      twice != corners.end() && *twice != no_corner)
    list.refuse(element, "is collapsed: two of its corners are the same node. Export it as a "
                         "triangle, tetrahedron or prism, or mesh it again.");
  return corners;
}

/// For each element of the `dimension`, the first with the same key; −1 for the others.
template <typename KeyOf>
std::vector<int> find_originals(const ElementList &list, int dimension, const KeyOf &key_of) {
  std::vector<std::pair<std::invoke_result_t<KeyOf, Element>, int>> keys;
  for (int i = 0; i < std::ssize(list.elements); ++i)
    if (list.elements[i].type->dimension == dimension)
      keys.emplace_back(key_of(list.elements[i]), i);
  std::ranges::sort(keys);
  std::vector<int> original_of(list.elements.size(), -1);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const bool is_copy = i > 0 && keys[i].first == keys[i - 1].first;
    original_of[keys[i].second] = is_copy ? original_of[keys[i - 1].second] : keys[i].second;
  }
  return original_of;
}

} // namespace

ChosenElements::ChosenElements(const ElementList &list, int dimension)
    : original_of(find_originals(
          list, dimension, [&](const Element &element) { return sorted_corners(list, element); })),
      twins(find_twin_sides(list, dimension)) {
  if (!twins.empty())
    original_of = find_originals(list, dimension, [&](const Element &element) {
      return nodes_of_side(list, element, all_corners);
    });
  for (int i = 0; i < std::ssize(original_of); ++i)
    if (original_of[i] == i)
      places.push_back(i);
}

} // namespace leapwave

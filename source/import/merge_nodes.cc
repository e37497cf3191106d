#include <leapwave/import/merge_nodes.h>

#include <leapwave/base/box_tree.h>
#include <leapwave/base/format.h>

namespace leapwave {
namespace {

/// In parts of the distance to an element's next node. Single precision leaves that much room for
/// up to ten thousand cells a direction.
constexpr double same_place = 1e-3;

/// For each node, the distance to the nearest other corner of its elements; infinite if unused.
std::vector<double> spacings(const ElementList &list) {
  std::vector<double> spacing(list.nodes.size(), INFINITY);
  for (const Element &element : list.elements)
    for (int i = 0; i < element.type->n_nodes(); ++i)
      for (const int corner : element.type->corner_nodes)
        if (const int node = list.node(element, i); corner != i)
          spacing[node] = std::min(
              spacing[node], distance(list.nodes[node], list.nodes[list.node(element, corner)]));
  return spacing;
}

} // namespace

void merge_coincident_nodes(ElementList &list) {
  const std::vector<double> spacing = spacings(list);
  std::vector<Box> places;
  for (const Point &node : list.nodes)
    places.push_back(std::isfinite(length(node)) ? Box{node, node} : Box{});
  const BoxTree search(places);

  std::vector<int> merged(list.nodes.size(), -1);
  long n_merged = 0;
  for (int node = 0; node < std::ssize(merged); ++node) {
    if (merged[node] >= 0)
      continue;
    merged[node] = node;
    if (std::isfinite(spacing[node]))
      for (const int other : search.overlapping(places[node].widened(same_place * spacing[node])))
        if (merged[other] < 0 &&
            distance(list.nodes[node], list.nodes[other]) <= same_place * spacing[other]) {
          merged[other] = node;
          ++n_merged;
        }
  }
  for (int &node : list.element_nodes)
    node = merged[node];
  if (n_merged > 0)
    list.notes.push_back(
        concat("Merged ", counted(n_merged, "point"), " with others in the same place."));
}

} // namespace leapwave

#include <leapwave/import/sides.h>

#include <leapwave/import/cell_map.h>

#include <boost/container_hash/hash.hpp>

#include <algorithm>
#include <bit>

namespace leapwave {
namespace {

/// Sides whose centres are closer than this part of their size differ by a file's rounding.
constexpr double same_centre = 1e-4;

struct Side {
  CornerSet corners;
  long n_nodes;
  std::vector<double> basis_at_centre;
};

std::vector<Side> sides_of(const ElementType &type) {
  std::vector<Side> sides;
  for (const CornerSet corners : type.sides()) {
    std::vector<double> weights(type.n_corners());
    for (int corner = 0; corner < type.n_corners(); ++corner)
      weights[corner] = 1.0 * (corners >> corner & 1) / std::popcount(corners);
    const long n_nodes =
        std::ranges::count_if(type.nodes, [&](CornerSet node) { return (node & ~corners) == 0; });
    sides.push_back({corners, n_nodes, type.basis_at(weights)});
  }
  return sides;
}

} // namespace

CornerKey corner_key(const ElementList &list, const Element &element, CornerSet corners) {
  CornerKey key{no_corner, no_corner, no_corner, no_corner};
  for (int corner = 0, n = 0; corner < element.type->n_corners(); ++corner)
    if ((corners >> corner & 1) == 1)
      key.at(n++) = list.corner(element, corner);
  std::ranges::sort(key);
  return key;
}

std::vector<int> nodes_of_side(const ElementList &list, const Element &element, CornerSet corners) {
  std::vector<int> nodes;
  for (int i = 0; i < element.type->n_nodes(); ++i)
    if ((element.type->nodes[i] & ~corners) == 0)
      nodes.push_back(list.node(element, i));
  std::ranges::sort(nodes);
  return nodes;
}

AmbiguousSides find_twin_sides(const ElementList &list, int dimension) {
  // Sides with different numbers of nodes are not compared: one only approximates the other.
  using Key = std::pair<CornerKey, long>;
  std::unordered_map<Key, Point, boost::hash<Key>> centres;
  std::map<const ElementType *, std::vector<Side>> sides_of_type;
  AmbiguousSides twins;
  for (const Element &element : list.elements) {
    if (element.type->dimension != dimension || element.type->order == 1)
      continue;
    const auto [sides, is_new] = sides_of_type.try_emplace(element.type);
    if (is_new)
      sides->second = sides_of(*element.type);
    const std::vector<Point> nodes = list.positions(element);
    for (const Side &side : sides->second) {
      const CornerKey key = corner_key(list, element, side.corners);
      const Point centre = combination(nodes, side.basis_at_centre);
      const Point &first = centres.try_emplace({key, side.n_nodes}, centre).first->second;
      if (distance(centre, first) > same_centre * distance(list.nodes[key[0]], list.nodes[key[1]]))
        twins.insert(key);
    }
  }
  return twins;
}

} // namespace leapwave

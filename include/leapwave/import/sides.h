#pragma once

#include <leapwave/import/element_list.h>

#include <limits>
#include <set>

/// How elements recognise their common edges and faces.
namespace leapwave {

/// The corners of a vertex, edge or face in rising order, filled up with `no_corner`.
using CornerKey = std::array<int, 4>;
constexpr int no_corner = std::numeric_limits<int>::max();
constexpr CornerSet all_corners = ~0U;

/// Of up to four of an element's corners.
CornerKey corner_key(const ElementList &list, const Element &element, CornerSet corners);

/// All of an element's nodes in the side with these corners and on its rim, in rising order.
std::vector<int> nodes_of_side(const ElementList &list, const Element &element, CornerSet corners);

/// Corners that several curved edges or faces have in common, as the two halves of a circle do.
/// Only their other nodes tell such sides apart.
using TwinSides = std::set<CornerKey>;

TwinSides find_twin_sides(const ElementList &list, int dimension);

} // namespace leapwave

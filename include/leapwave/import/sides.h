#pragma once

#include <leapwave/import/element_list.h>

#include <limits>
#include <set>

namespace leapwave {

/// The corners stand in rising order, padded with `no_corner`.
using CornerKey = std::array<int, 4>;
constexpr int no_corner = std::numeric_limits<int>::max();
constexpr CornerSet all_corners = ~0U;

CornerKey corner_key(const ElementList &list, const Element &element, CornerSet corners);

/// Returns the nodes in the side and on its rim, in rising order.
std::vector<int> nodes_of_side(const ElementList &list, const Element &element, CornerSet corners);

/// Different curved sides may share these corners, as the two halves of a circle do. Only their
/// other nodes tell them apart.
using AmbiguousSides = std::set<CornerKey>;

AmbiguousSides find_twin_sides(const ElementList &list, int dimension);

} // namespace leapwave

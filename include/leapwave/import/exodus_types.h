#pragma once

#include <leapwave/import/element_type.h>

namespace leapwave {

/// From a block's name for it, such as HEX8, TETRA or SHELL4. Null if it is not supported.
const ElementType *exodus_type(std::string_view name, long n_nodes);

/// The corners of each side of an element, in the order of their numbers in a side set.
const std::vector<std::vector<int>> &exodus_sides(const ElementType &type);

} // namespace leapwave

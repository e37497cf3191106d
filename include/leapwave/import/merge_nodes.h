#pragma once

#include <leapwave/import/element_list.h>

namespace leapwave {

/// Has the elements use one of the nodes that lie in the same place, and notes if there were any.
void merge_coincident_nodes(ElementList &list);

} // namespace leapwave

#pragma once

#include <leapwave/import/coarse_mesh.h>

namespace leapwave {

/// Gives a mapping node that several cells share the same coordinates in all of them.
void unify_shared_nodes(CoarseMesh &mesh);

/// Lowers the mapping's degree to 1 if no cell is curved.
void drop_straight_mapping(CoarseMesh &mesh, const std::vector<double> &support_points);

/// Sorts the cells and their labels along a space-filling curve, numbers the vertices in that
/// order and drops those that are unused. Returns the old number of each cell.
std::vector<int> sort_cells(CoarseMesh &mesh);

} // namespace leapwave

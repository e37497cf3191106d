#pragma once

#include <leapwave/import/cell_builder.h>
#include <leapwave/import/mesh_limits.h>

namespace leapwave {

CoarseMesh assemble_mesh(const ElementList &list, int dimension, const MeshLimits &limits);

/// Adds a note to the list if any nodes were merged.
void merge_coincident_nodes(ElementList &list);

/// Gives a mapping node that several cells share the same coordinates in all of them.
void unify_shared_nodes(CoarseMesh &mesh);

/// Lowers the mapping's degree to 1 if no cell is curved.
void drop_straight_mapping(CoarseMesh &mesh, const std::vector<double> &support_points);

/// Sorts the cells and their labels along a space-filling curve, numbers the vertices in that
/// order and drops those that are unused. Returns the old number of each cell.
std::vector<int> sort_cells(CoarseMesh &mesh);

void label_from_groups(const ElementList &list, const ChosenElements &chosen,
                       const std::vector<CellOrigin> &origins, const std::vector<bool> &on_boundary,
                       CoarseMesh &mesh);

} // namespace leapwave

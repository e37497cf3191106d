#pragma once

#include <leapwave/import/chosen_elements.h>
#include <leapwave/import/coarse_mesh.h>

namespace leapwave {

/// Where a cell comes from.
struct CellOrigin {
  int element;
  /// For each of the cell's vertices, the element's corners that it is the centre of.
  std::array<unsigned char, 8> vertices;
};

long count_cells(const ElementList &list, const ChosenElements &chosen);

/// Fills the vertices, cells and mapping of a mesh whose dimension is set. If there are simplices,
/// prisms or twin sides, each element becomes one cell a corner, in a row. `positions` replaces the
/// list's nodes.
std::vector<CellOrigin> build_cells(const ElementList &list, const ChosenElements &chosen,
                                    const std::vector<Point> &positions, CoarseMesh &mesh);

} // namespace leapwave

#pragma once

#include <leapwave/import/coarse_mesh.h>
#include <leapwave/import/sides.h>

namespace leapwave {

struct ChosenElements {
  /// Takes those of the `dimension`, once each: Gmsh 2.2 lists an element for each of its groups.
  ChosenElements(const ElementList &list, int dimension);

  std::vector<int> places;
  /// Each element points to its first duplicate, or to −1 if it has another dimension.
  std::vector<int> original_of;
  AmbiguousSides twins;
};

struct CellOrigin {
  int element;
  /// Each of the cell's vertices is the centre of these corners of the element.
  std::array<unsigned char, 8> vertices;
};

long count_cells(const ElementList &list, const ChosenElements &chosen);

/// Fills the vertices, cells and mapping of a mesh whose dimension is set. If there are simplices,
/// prisms or twin sides, each element becomes one cell a corner, in a row. `positions` replaces the
/// list's nodes.
std::vector<CellOrigin> build_cells(const ElementList &list, const ChosenElements &chosen,
                                    const std::vector<Point> &positions, CoarseMesh &mesh);

} // namespace leapwave

#pragma once

#include <leapwave/import/coarse_mesh.h>
#include <leapwave/import/element_list.h>

#include <algorithm>
#include <limits>

namespace leapwave {

/// The corners of a vertex, edge or face in rising order, filled up with `no_corner`.
using CornerKey = std::array<int, 4>;
constexpr int no_corner = std::numeric_limits<int>::max();

/// Of up to four of an element's corners.
CornerKey corner_key(const ElementList &list, const Element &element, CornerSet corners);

/// Where a cell comes from.
struct CellOrigin {
  int element;
  /// For each of the cell's vertices, the element's corners that it is the centre of.
  std::array<unsigned char, 8> vertices;
};

/// Fills the vertices, cells and mapping of a mesh whose dimension is set. If any of the `elements`
/// is a simplex, each becomes one cell a corner, in a row. `positions` replaces the list's nodes.
std::vector<CellOrigin> build_cells(const ElementList &list, const std::vector<int> &elements,
                                    const std::vector<Point> &positions, CoarseMesh &mesh);

} // namespace leapwave

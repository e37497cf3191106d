#pragma once

#include <leapwave/mesh/mesh.h>

namespace leapwave {

/// The order in which a rank's cells are gathered into patches and blocks. Where the trees are
/// equal and fill a box, they count as the cells of one large tree, so that a patch can span
/// several.
class CellOrder {
public:
  explicit CellOrder(const Mesh &mesh);

  /// The mesh's number of the cell at a place in this order, and back.
  int cell(std::size_t place) const {
    return cells.empty() ? static_cast<int>(place) : cells[place];
  }
  std::size_t place(std::size_t cell) const { return places.empty() ? cell : places[cell]; }
  bool is_the_meshs() const { return cells.empty(); }

  /// The cells in this order, named in the large tree if there is one.
  const std::vector<Cell> &names() const { return renamed.empty() ? mesh.cells() : renamed; }

private:
  const Mesh &mesh;
  std::vector<int> cells, places;
  std::vector<Cell> renamed;
};

} // namespace leapwave

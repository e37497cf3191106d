#pragma once

#include <leapwave/mesh/mesh.h>

namespace leapwave {

/// Orders a rank's cells for patches and blocks. Equal trees that fill a box count as cells of one
/// large tree, so that a patch can span several.
class CellOrder {
public:
  explicit CellOrder(const Mesh &mesh);

  int cell(std::size_t place) const {
    return cells.empty() ? static_cast<int>(place) : cells[place];
  }
  std::size_t place(std::size_t cell) const { return places.empty() ? cell : places[cell]; }
  bool is_the_meshs() const { return cells.empty(); }

  /// The names refer to the large tree, if there is one.
  const std::vector<Cell> &names() const { return renamed.empty() ? mesh.cells() : renamed; }

private:
  const Mesh &mesh;
  std::vector<int> cells, places;
  std::vector<Cell> renamed;
};

} // namespace leapwave

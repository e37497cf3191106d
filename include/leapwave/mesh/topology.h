#pragma once

#include <leapwave/mesh/cell.h>

#include <span>
#include <vector>

namespace leapwave {

/// Numbers the nodes of continuous Q_k on this rank's cells. On a hanging face or edge, a cell
/// lists its parent's nodes, the masters.
struct NodeNumbering {
  struct Neighbour {
    int rank;
    /// Both ranks list them in the same order.
    std::vector<std::uint32_t> nodes;
  };

  int degree = 0, nodes_per_cell = 0;
  /// The owned nodes come first.
  std::size_t n_nodes = 0, n_owned = 0;
  std::int64_t first_global = 0;
  std::vector<std::int64_t> globals_of_others;
  std::vector<std::uint32_t> cell_nodes;
  /// A cell's code is 0, or holds from the lowest bit its child number (`dimension` bits), whether
  /// its face across each direction hangs, and in 3D whether its edge along each does.
  std::vector<std::uint16_t> hanging;
  /// The ranks rise.
  std::vector<Neighbour> neighbours;

  std::span<const std::uint32_t> of_cell(std::size_t cell) const {
    return {cell_nodes.data() + cell * nodes_per_cell, std::size_t(nodes_per_cell)};
  }

  std::int64_t global(std::size_t node) const {
    return node < n_owned ? first_global + std::int64_t(node) : globals_of_others[node - n_owned];
  }
};

/// A hanging face comes once for each fine cell.
struct Face {
  struct Side {
    Cell cell;
    int face = 0, rank = 0;
    /// The index is local, or −1 on another rank.
    int index = -1;
  };

  /// The first is never the coarser one.
  std::array<Side, 2> sides;
  bool on_boundary = false;
  /// These follow kernel::FacePair. `halves` is −1 if both sides are equally fine.
  int orientation = 0, halves = -1;
};

using FaceVisitor = std::function<void(const Face &)>;

} // namespace leapwave

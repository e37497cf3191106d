#pragma once

#include <leapwave/import/coarse_mesh.h>
#include <leapwave/mesh/cell.h>

namespace leapwave {

/// A rotation of the unit cube, which takes what is numbered in a new frame to the old one.
struct Turn {
  /// The old number of the new frame's first corner.
  std::uint8_t origin = 0;
  /// The old direction along which each new one runs.
  std::array<std::uint8_t, 3> axes{0, 1, 2};

  bool operator==(const Turn &) const = default;

  /// From one cell's vertices in both frames.
  static Turn between(const int *old_vertices, const int *new_vertices, int dimension);
  Turn inverse() const;

  /// Of a point among n a side, with x running fastest.
  int point(int number, int n, int dimension) const;
  int face(int number) const { return 2 * axes[number / 2] + (number % 2 ^ reverses(number / 2)); }
  /// The tree stays.
  Cell cell(const Cell &given) const;

private:
  int reverses(int direction) const { return origin >> axes[direction] & 1; }
};

/// deal.II puts the coarse cells into an order of its own, and needs them turned so that neighbours
/// agree on the direction of each edge. This is where a tree came from.
struct TreeOrigin {
  /// Among the cells as they were imported.
  int number = 0;
  Turn turn;
};

/// The mesh whose cells are the trees.
CoarseMesh rearranged(const CoarseMesh &imported, const std::vector<TreeOrigin> &origins);

} // namespace leapwave

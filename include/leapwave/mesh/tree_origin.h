#pragma once

#include <leapwave/import/coarse_mesh.h>
#include <leapwave/mesh/cell.h>

namespace leapwave {

/// A rotation of the unit cube takes numbers in a new frame to the old one.
struct CubeRotation {
  /// The new frame's first corner has this old number.
  std::uint8_t origin = 0;
  /// Each new direction runs along this old one.
  std::array<std::uint8_t, 3> axes{0, 1, 2};

  bool operator==(const CubeRotation &) const = default;

  static CubeRotation between(const int *old_vertices, const int *new_vertices, int dimension);
  CubeRotation inverse() const;

  /// The cube has n points a side, x running fastest.
  int point(int number, int n, int dimension) const;
  int face(int number) const { return 2 * axes[number / 2] + (number % 2 ^ reverses(number / 2)); }
  Cell cell(const Cell &given) const;

private:
  int reverses(int direction) const { return origin >> axes[direction] & 1; }
};

/// deal.II reorders the coarse cells, and needs them rotated so that neighbours agree on each
/// edge's direction. A tree came from this imported cell.
struct TreeOrigin {
  int number = 0;
  CubeRotation turn;
};

CoarseMesh rearranged(const CoarseMesh &imported, const std::vector<TreeOrigin> &origins);

} // namespace leapwave

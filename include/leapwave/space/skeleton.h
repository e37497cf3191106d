#pragma once

#include <leapwave/space/coefficients.h>
#include <leapwave/space/exchange.h>

namespace leapwave {

/// A mesh with its nodes and materials: enough to choose time levels, which in turn decide how a
/// Space lays out its vectors.
struct Skeleton {
  /// Collective.
  Skeleton(std::shared_ptr<const Mesh> mesh, const Medium &medium, int degree);

  /// Collective. For each cell, the largest value among the cells that share a DoF with it.
  template <typename T>
  std::vector<T> spread(const std::vector<T> &of_cell) const;

  std::shared_ptr<const Mesh> mesh;
  const Medium &medium;
  NodeNumbering nodes;
  std::vector<CellMedium> media;

private:
  Exchange exchange;
};

/// For each of the mesh's cells, whether it has a face with this condition.
std::vector<std::uint8_t> cells_on_boundary(const Mesh &mesh, const Medium &medium,
                                            BoundaryKind kind);

} // namespace leapwave

#pragma once

#include <leapwave/space/coefficients.h>
#include <leapwave/space/exchange.h>

namespace leapwave {

/// Nodes and materials suffice to choose the time levels, which then decide a Space's layout.
struct NumberedMesh {
  /// Collective.
  NumberedMesh(std::shared_ptr<const Mesh> mesh, const Medium &medium, int degree);

  /// Collective. Gives each cell the largest value among the cells that share a DoF with it.
  template <typename T>
  std::vector<T> spread(const std::vector<T> &of_cell) const;

  std::shared_ptr<const Mesh> mesh;
  const Medium &medium;
  NodeNumbering nodes;
  std::vector<CellMedium> media;

private:
  Exchange exchange;
};

std::vector<std::uint8_t> cells_on_boundary(const Mesh &mesh, const Medium &medium,
                                            BoundaryKind kind);

} // namespace leapwave

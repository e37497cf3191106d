#pragma once

#include <leapwave/mesh/geometry.h>

namespace leapwave {

class MeshPlan;

/// A point's place in the forest, which is the same in every mesh of a run. It lies in exactly one
/// cell of one rank, even if the point is on a face or vertex.
struct Location {
  int tree = 0;
  Point reference{};

  /// Among this rank's cells, if it is there.
  std::optional<std::size_t> find_cell(const MeshPlan &mesh) const;
  /// The coordinates in the unit cube of a cell that contains it.
  Point within(const Cell &cell) const;
};

/// Local. Empty for a point outside the domain.
std::vector<std::optional<Location>> locate(const Geometry &geometry,
                                            const std::vector<Point> &points);

} // namespace leapwave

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

/// Local. As locate(), but a point that rounding or the mesh's facets put just outside the surface
/// gets a place on it.
std::vector<std::optional<Location>> locate_nearby(const Geometry &geometry,
                                                   const std::vector<Point> &points);

/// So far may a point lie from where it was meant, when written with six or seven digits.
double rounding_distance(const Geometry &geometry, const Point &point);

/// Local. For each point, its place in every tree that it touches.
std::vector<std::vector<Location>> locate_in_all_trees(const Geometry &geometry,
                                                       const std::vector<Point> &points);

} // namespace leapwave

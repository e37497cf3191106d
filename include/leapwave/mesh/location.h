#pragma once

#include <leapwave/mesh/geometry.h>

namespace leapwave {

class MeshPlan;

/// A location holds in every mesh of a run. It lies in exactly one cell of one rank, even on a face
/// or vertex.
struct Location {
  int tree = 0;
  Point reference{};

  /// Searches only this rank's cells.
  std::optional<std::size_t> find_cell(const MeshPlan &mesh) const;
  /// Returns the reference coordinates in a cell that contains it.
  Point within(const Cell &cell) const;
};

/// Local. A point outside the domain gets no location.
std::vector<std::optional<Location>> locate(const Geometry &geometry,
                                            const std::vector<Point> &points);

/// Local. Moves a point onto the surface if rounding or facets put it just outside.
std::vector<std::optional<Location>> locate_nearby(const Geometry &geometry,
                                                   const std::vector<Point> &points);

/// So far may a point lie from where it was meant, when written with six or seven digits.
double rounding_distance(const Geometry &geometry, const Point &point);

/// Local. Returns each point's place in every tree that it touches.
std::vector<std::vector<Location>> locate_in_all_trees(const Geometry &geometry,
                                                       const std::vector<Point> &points);

} // namespace leapwave

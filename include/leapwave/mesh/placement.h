#pragma once

#include <leapwave/mesh/location.h>
#include <leapwave/mesh/medium.h>

namespace leapwave {

struct PlacedSource : PointSource {
  Location location;
  /// On an interface, the mean of the cells round it, weighted by their angles.
  Material material;
  /// Its place in each tree that it touches.
  std::vector<Location> places{};

  /// Local. Calls visit(cell, point in it) for each orthant round the source that lies in a cell of
  /// this rank. On a face, those are in more than one cell.
  void for_each_orthant(const MeshPlan &mesh,
                        const std::function<void(std::size_t, const Point &)> &visit) const;
};

/// The points or Gaussians that send out wavelets.
struct Sources {
  std::vector<PlacedSource> points;
  /// The standard deviation of each; 0 for points.
  double width = 0;
};

/// Each keeps the order of the parameters' list, and throws an InputError for a point outside.
/// One that is only just outside is moved onto the surface, and its position is then that place.
Sources place_sources(const Geometry &geometry, const Medium &medium, const Parameters &parameters);
std::vector<Location> place_receivers(const Geometry &geometry, const Medium &medium,
                                      const Parameters &parameters);

} // namespace leapwave

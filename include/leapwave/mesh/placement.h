#pragma once

#include <leapwave/mesh/location.h>
#include <leapwave/mesh/medium.h>

namespace leapwave {

struct PlacedSource : PointSource {
  Location location;
  /// On an interface, the mean of the cells round it, weighted by their angles.
  Material material;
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

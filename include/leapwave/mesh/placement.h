#pragma once

#include <leapwave/mesh/location.h>
#include <leapwave/mesh/medium.h>

namespace leapwave {

struct PlacedSource : PointSource {
  Location location;
  Material material;
};

/// The points or Gaussians that send out wavelets.
struct Sources {
  std::vector<PlacedSource> points;
  /// The standard deviation of each; 0 for points.
  double width = 0;
};

/// Each keeps the order of the parameters' list, and throws an InputError for a point outside.
Sources place_sources(const Geometry &geometry, const Medium &medium, const Parameters &parameters);
std::vector<Location> place_receivers(const Geometry &geometry, const Parameters &parameters);

} // namespace leapwave

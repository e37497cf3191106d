#pragma once

#include <leapwave/mesh/location.h>
#include <leapwave/mesh/medium.h>

namespace leapwave {

struct PlacedSource : PointSource {
  Location location;
  /// On an interface, the cells round it are averaged by their angles.
  Material material;
  /// It has a place in each tree that it touches.
  std::vector<Location> places{};
  /// A modulus differs by this factor between the sides of the source.
  double contrast = 1;

  /// Local. Calls visit(cell, point in it) for each orthant round the source that lies in a cell of
  /// this rank. On a face, those are in more than one cell.
  void for_each_orthant(const MeshPlan &mesh,
                        const std::function<void(std::size_t, const Point &)> &visit) const;
};

struct Sources {
  std::vector<PlacedSource> points;
  /// The Gaussians have this standard deviation, and points have 0.
  double width = 0;
};

/// Both keep the settings' order, and throw an InputError for a point outside. A point only just
/// outside is moved onto the surface.
Sources place_sources(const Geometry &geometry, const Medium &medium, const Shot &shot,
                      const KeyOrigins &keys);
std::vector<Location> place_receivers(const Geometry &geometry, const Medium &medium,
                                      const Shot &shot, const KeyOrigins &keys);

} // namespace leapwave

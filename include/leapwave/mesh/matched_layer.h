#pragma once

#include <leapwave/mesh/geometry.h>
#include <leapwave/mesh/medium.h>

namespace leapwave {

/// Local. Adds PML cells outside the open boundaries. Throws an InputError unless those lie on the
/// sides of the bounding box.
CoarseMesh with_matched_layer(CoarseMesh mesh, Shape shape, const BoundarySettings &boundary,
                              const KeyOrigins &keys);

/// Fades the Dirichlet value across the PML, to zero on the outer wall.
Formula faded_in_layer(const Formula &values, const CoarseMesh &mesh);

/// The PML stretches each direction by 1 + d/(α + iω).
class PmlProfile {
public:
  /// `frequency` is the wave's dominant one, or 0 if that is not known.
  PmlProfile(const Geometry &geometry, const Medium &medium, int n_nodes_across, double frequency);

  /// Returns d for the PML beyond a side.
  double rate(const Point &point, int side) const {
    const double depth = std::max(shape->depth(point, side), 0.);
    return peaks[side] * depth * depth;
  }
  /// Returns by what share a shear speed lies below the greatest on a side.
  double softness(double shear_speed, int side) const {
    return std::max(0., 1 - shear_speed / shear_speeds[side]);
  }
  /// Returns α.
  double shift() const { return alpha; }
  /// α is at least this share of d.
  double shift_per_rate() const { return least_share; }

private:
  const LayerShape *shape;
  std::array<double, 6> peaks{}, shear_speeds{};
  double alpha = 0, least_share = 0;
};

} // namespace leapwave

#pragma once

#include <leapwave/mesh/geometry.h>
#include <leapwave/mesh/medium.h>

namespace leapwave {

/// The mesh with the cells of a perfectly matched layer outside its open boundaries. Throws an
/// InputError unless those lie on the sides of its bounding box. Does not communicate.
CoarseMesh with_matched_layer(CoarseMesh mesh, const Parameters &parameters);

/// The Dirichlet value, faded out across the layer so that it is zero on the outer wall.
Formula faded_in_layer(const Formula &values, const CoarseMesh &mesh);

/// How the layer stretches each direction: by 1 + d/(α + iω).
class LayerProfile {
public:
  /// `frequency` is the wave's dominant one, or 0 if that is not known.
  LayerProfile(const Geometry &geometry, const Medium &medium, int n_nodes_across,
               double frequency);

  /// d at a point, for the layer beyond a side.
  double rate(const Point &point, int side) const {
    const double depth = std::max(shape->depth(point, side), 0.);
    return peaks[side] * depth * depth;
  }
  /// How far a solid's shear speed lies below the greatest on a side, as a share of that.
  double softness(double shear_speed, int side) const {
    return std::max(0., 1 - shear_speed / shear_speeds[side]);
  }
  /// α
  double shift() const { return alpha; }
  /// Where this share of d is more, that takes its place.
  double shift_per_rate() const { return least_share; }

private:
  const LayerShape *shape;
  std::array<double, 6> peaks{}, shear_speeds{};
  double alpha = 0, least_share = 0;
};

} // namespace leapwave

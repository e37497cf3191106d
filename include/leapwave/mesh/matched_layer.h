#pragma once

#include <leapwave/mesh/layer_guides.h>

namespace leapwave {

/// Local. Adds PML cells outside the open boundaries. Throws an InputError unless those lie on the
/// sides of the bounding box.
CoarseMesh with_matched_layer(CoarseMesh mesh, Shape shape, const BoundarySettings &boundary,
                              const KeyOrigins &keys);

/// Local. Returns wider widths where a medium's PML is thin beside the waves of this dominant
/// `frequency`, and 0 on the other sides. Its cells resolve the shortest waves only as long as the
/// slowest ones cross it within `longest_crossing`.
LayerWidths widths_for_long_waves(const Geometry &geometry, const Medium &medium, double frequency,
                                  double longest_crossing);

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
  /// Returns α.
  double shift() const { return alpha; }
  /// α is at least this share of d.
  double shift_per_rate() const { return least_share; }
  /// It finds none unless the PML amplifies guided waves.
  const LayerGuides &guides() const { return found_guides; }
  /// Returns the least width over the side's longest wavelength, which is infinite if not known.
  double width_in_wavelengths() const { return least_wavelengths; }

private:
  const LayerShape *shape;
  std::array<double, 6> peaks{};
  LayerGuides found_guides;
  double alpha = 0, least_share = 0, least_wavelengths = HUGE_VAL;
};

} // namespace leapwave

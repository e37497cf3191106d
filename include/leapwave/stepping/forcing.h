#pragma once

#include <leapwave/space/volume_source.h>
#include <leapwave/stepping/face_loads.h>
#include <leapwave/stepping/point_sources.h>

namespace leapwave {

/// All that loads the wave: the source formula, points or Gaussians with their wavelets, and the
/// Neumann value.
class Forcing {
public:
  /// Collective.
  Forcing(const Operator &op, Formula source, const Sources &sources, Formula neumann_value);

  bool is_zero() const { return volume.is_zero() && points.empty() && faces.are_zero(); }

  /// A weighted sum of F at some times.
  struct Load {
    std::vector<double> point_signals, face_values;
    double product_signal = 0;
    /// This rank's share of M F from a formula that is no product; else empty.
    Vector nodal{};
  };

  /// Local. Turns nodal values of F into this rank's share of M F.
  void to_load(Vector &nodal) const;

  /// Local. Subtracts this rank's share of M F; the shares of shared nodes are still to be summed.
  /// Returns a figure whose sum over the ranks is at least the lumped ‖F‖.
  double subtract(const Load &load, const Extent &extent, Vector &target) const;

  /// Collective. F
  Vector function(const Load &load, const Extent &extent) const;

  const VolumeSource volume;
  const PointSources points;
  const FaceLoads faces;

private:
  double norm_of_load(const Vector &load) const;

  const Operator &op;
  const Space &space;
  Vector product_load;
  double product_norm = 0;
};

} // namespace leapwave

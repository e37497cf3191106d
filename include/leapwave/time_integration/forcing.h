#pragma once

#include <leapwave/space/interpolation.h>
#include <leapwave/time_integration/face_loads.h>
#include <leapwave/time_integration/point_sources.h>

namespace leapwave {

/// Combines the source formula, the point or Gaussian sources, and the Neumann value.
class Forcing {
public:
  /// Collective.
  Forcing(const Operator &op, Formula source, const Sources &sources, Formula neumann_value);

  bool is_zero() const { return volume.is_zero() && points.empty() && faces.are_zero(); }

  /// A load is a weighted sum of F at some times.
  struct Load {
    std::vector<double> point_signals, face_values;
    double product_signal = 0;
    /// A formula that is no product puts this rank's share of M F here.
    Vector nodal{};
  };

  /// Local. Turns nodal values of F into this rank's share of M F.
  void to_load(Vector &nodal) const;

  /// Summed over the ranks, these are at least the lumped ‖F‖ of the formula and of the rest.
  struct Sizes {
    double distributed = 0, concentrated = 0;
  };
  /// Local. Subtracts this rank's share of M F. The shared nodes are still to be summed.
  Sizes subtract(const Load &load, const ActiveRanges &active, Vector &target) const;
  /// Local. Returns this rank's share of x · M F, for the points and the Neumann value.
  double concentrated_product(const Load &load, const Vector &x) const {
    return points.product(load.point_signals, x) + faces.product(load.face_values, x);
  }

  /// Collective. Returns F.
  Vector function(const Load &load, const ActiveRanges &active) const;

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

/// Forms weighted sums of F. A formula that is no product is costly, so its last few steps are
/// cached. All calls are collective.
class SourceReader {
public:
  SourceReader(const Forcing &forcing, double time_step) : forcing(forcing), time_step(time_step) {}

  /// `nodal` is left holding F itself, for Forcing::to_load().
  Forcing::Load read(const Stencil &stencil);
  void forget_before(double time);

private:
  const Vector &nodal_at(double time);

  const Forcing &forcing;
  double time_step;
  std::vector<std::pair<double, Vector>> known;
};

} // namespace leapwave

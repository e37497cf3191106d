#pragma once

#include <leapwave/estimation/data_error.h>
#include <leapwave/estimation/dirichlet_data.h>
#include <leapwave/estimation/elliptic_estimator.h>
#include <leapwave/mesh/placement.h>

namespace leapwave {

struct Estimator {
  Estimator(const Operator &op, const VolumeSource &source, CellMarks left_out,
            EstimatorChoice choice, const Formula &dirichlet_value, const TimeSettings &time)
      : elliptic(op, std::move(left_out), std::move(choice)), data(elliptic.norms, source),
        boundary(elliptic.norms, dirichlet_value, time.start, time.end) {}

  const Operator &op() const { return elliptic.op; }
  const Space &space() const { return op().space(); }
  const Norms &norms() const { return elliptic.norms; }

  EllipticEstimator elliptic;
  DataError data;
  BoundaryError boundary;
};

/// Integrates since the last evaluation from means over one step: exactly for the last step, and by
/// the trapezoid rule for those in between.
inline double sampled_integral(double earlier_mean, double mean, double elapsed, double time_step) {
  return time_step * mean + std::max(elapsed - time_step, 0.) * (earlier_mean + mean) / 2;
}

/// No estimator counts the cells where A X has a spike that no refinement removes: at absorbing
/// faces, Neumann values and jumps of Q, and near a point source.
CellMarks excluded_cells(const Space &space, const Sources &sources);

/// "Near" is a quarter of the dominant wavelength.
double excluded_radius(const Geometry &geometry, const PlacedSource &source);

} // namespace leapwave

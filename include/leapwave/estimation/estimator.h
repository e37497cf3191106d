#pragma once

#include <leapwave/estimation/data_error.h>
#include <leapwave/estimation/driven_faces.h>
#include <leapwave/estimation/functionals.h>

namespace leapwave {

/// What the bounds measure with on one mesh.
struct Estimator {
  Estimator(const Operator &op, const VolumeSource &source, CellMarks left_out,
            FunctionalChoice choice, const Parameters &parameters)
      : functionals(op, std::move(left_out), std::move(choice)), data(functionals.norms, source),
        boundary(functionals.norms, parameters.boundary.dirichlet_value, parameters.time.start,
                 parameters.time.end) {}

  const Operator &op() const { return functionals.op; }
  const Space &space() const { return op().space(); }
  const Norms &norms() const { return functionals.norms; }

  Functionals functionals;
  DataError data;
  BoundaryError boundary;
};

/// The integral over the time since the last evaluation of something that is known by its mean over
/// one step: exact for the last step, and by the trapezoid rule for those in between.
inline double sampled_integral(double earlier_mean, double mean, double elapsed, double time_step) {
  return time_step * mean + std::max(elapsed - time_step, 0.) * (earlier_mean + mean) / 2;
}

} // namespace leapwave

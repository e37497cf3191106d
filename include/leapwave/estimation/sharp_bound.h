#pragma once

#include <leapwave/base/figures.h>
#include <leapwave/estimation/estimator.h>
#include <leapwave/estimation/mesh_difference.h>
#include <leapwave/space/spline.h>

namespace leapwave {

/// Σ
inline double accumulated(const SharpBound &parts) {
  return parts.initial + parts.space + parts.time + parts.data + parts.mesh_change;
}

/// Adds up the sharp bound over a run; docs/method.md has the proof. All calls are collective.
struct SharpAccount {
  /// The initial part. It forgets the spline's slope, as measure_moment() does.
  void begin(Estimator &estimator, Spline &first, const Parameters &parameters);
  /// `estimator` is the new mesh's.
  void add_change(MeshDifference &difference, Spline &before, Spline &after, Estimator &estimator);
  /// Takes the elliptic terms, for conclude().
  void measure_moment(Estimator &estimator, Spline &now);
  /// Carries the time integrals from the last evaluation, `elapsed` ago, up to this one. At the
  /// start of a slab, with 0, it only takes the integrands on the new mesh. `may_hurry` allows a
  /// cheaper rule for the data part.
  void integrate(Estimator &estimator, std::unique_ptr<Spline> spline, double elapsed,
                 bool may_hurry = false);
  /// After both of those. Returns the parts with the elliptic terms of this moment.
  SharpBound conclude();

  /// With the largest elliptic terms so far.
  SharpBound total;
  /// At the last evaluation: the integrands, and the norm of the spline's offset. The data part's
  /// is negative before the first step.
  double space_rate = 0, time_rate = 0, data_rate = -1, offset_norm = 0;

  /// What measure_moment() has found.
  struct EllipticTerms {
    /// The first lacks the offset's norm, times its factor.
    double of_displacement = 0, of_velocity = 0, offset_factor = 0;
    /// ‖S′‖ on the cells that count.
    double velocity_norm = 0;
  } moment;
};

} // namespace leapwave

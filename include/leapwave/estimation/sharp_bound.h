#pragma once

#include <leapwave/base/figures.h>
#include <leapwave/estimation/estimator.h>
#include <leapwave/estimation/mesh_difference.h>

namespace leapwave {

inline double accumulated(const SharpBound &parts) {
  return parts.initial + parts.space + parts.time + parts.data + parts.mesh_change;
}

/// Adds up the sharp bound over a run; docs/method.md has the proof. All calls are collective.
struct SharpAccumulator {
  /// Sets the initial part. It forgets the spline's slope, as measure_moment() does.
  void begin(Estimator &estimator, Spline &first, const Shot &shot, bool had_lead_in);
  /// `estimator` is the new mesh's.
  void add_change(MeshDifference &difference, Spline &before, Spline &after, Estimator &estimator);
  /// Takes the elliptic terms, for conclude().
  void measure_moment(Estimator &estimator, Spline &now);
  /// Carries the time integrals from the last evaluation, `elapsed` ago, up to this one. At the
  /// start of a slab, with 0, it only takes the integrands on the new mesh. `may_hurry` allows a
  /// cheaper rule for the data part.
  void integrate(Estimator &estimator, std::unique_ptr<Spline> spline, double elapsed,
                 bool may_hurry = false);
  /// Follows the two calls above, and returns the parts with this moment's elliptic terms.
  SharpBound conclude();

  /// The total holds the largest elliptic terms so far.
  SharpBound total;
  /// These date from the last evaluation. `data_rate` is negative before the first step.
  double space_rate = 0, time_rate = 0, data_rate = -1, offset_norm = 0;

  struct EllipticTerms {
    /// The first lacks the offset's norm, times its factor.
    double of_displacement = 0, of_velocity = 0, offset_factor = 0;
    /// This is ‖S′‖ on the cells that count.
    double velocity_norm = 0;
  } moment;
};

} // namespace leapwave

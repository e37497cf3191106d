#pragma once

#include <leapwave/base/figures.h>
#include <leapwave/estimation/estimator.h>
#include <leapwave/estimation/mesh_difference.h>
#include <leapwave/space/instant.h>

namespace leapwave {

/// Σ
inline double accumulated(const SharpBound &parts) {
  return parts.initial + parts.space + parts.time + parts.data + parts.mesh_change;
}

/// Adds up the sharp bound over a run; docs/method.md has the proof. All calls are collective.
struct SharpAccount {
  /// The initial part.
  void begin(Estimator &estimator, const Instant &first);
  /// Carries the time integrals from the last evaluation, `elapsed` ago, up to this one. At the
  /// start of a slab, with 0, it only takes the integrands on the new mesh.
  void integrate(Estimator &estimator, const Instant &now, double elapsed);
  /// After integrate() on the new mesh.
  void add_change(MeshDifference &difference, const Instant &before, const Instant &after,
                  Estimator &estimator);
  /// After integrate(). Returns the parts with the elliptic terms of this moment.
  SharpBound conclude(Estimator &estimator, const Instant &now);

  /// With the largest elliptic terms so far.
  SharpBound total;
  /// At the last evaluation: the integrands, and ‖G‖_A. The data part's is negative before the
  /// first step.
  double space_rate = 0, time_rate = 0, data_rate = -1, acceleration_energy = 0;
  /// ‖V̄‖ on the cells that count, as conclude() found it.
  double velocity_norm = 0;
};

} // namespace leapwave

#pragma once

#include <leapwave/base/figures.h>
#include <leapwave/estimation/estimator.h>
#include <leapwave/estimation/mesh_difference.h>

namespace leapwave {

/// Adds up the bound of Grote, Lakkis and Santos over a run. All calls are collective.
struct PublishedAccumulator {
  /// Sets e₀.
  void begin(Estimator &estimator, const StepSolution &first, const Shot &shot);
  /// Extends the time integrals over `elapsed`, from the two ends of the last step.
  void integrate(Estimator &estimator, const StepSolution &previous, const StepSolution &now,
                 double elapsed);
  void add_change(MeshDifference &difference, const StepSolution &before,
                  const StepSolution &after);
  /// Returns the parts with the ε of this moment, which do not count at the run's start.
  PublishedBound conclude(Estimator &estimator, const StepSolution &now, bool is_start);

  /// The total holds the largest ε so far.
  PublishedBound total;
  /// The means are those of the last evaluated step. ζ is negative before the first.
  PublishedBound last_means{.zeta = -1};
  /// The last α₁ on this mesh serves the next step too. It is negative if unknown.
  double last_alpha1 = -1;
  /// V^{1/2} lies Δt²/8 ‖B‖ from v(Δt/2), which e₀ does not include.
  double first_half_step = 0;
};

} // namespace leapwave

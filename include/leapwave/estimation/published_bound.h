#pragma once

#include <leapwave/base/figures.h>
#include <leapwave/estimation/estimator.h>
#include <leapwave/estimation/mesh_difference.h>
#include <leapwave/space/instant.h>

namespace leapwave {

/// Adds up the bound of Grote, Lakkis and Santos over a run. All calls are collective.
struct PublishedAccount {
  /// e₀
  void begin(Estimator &estimator, const Instant &first, const Parameters::Equation &equation);
  /// From the two ends of the last step, carries the time integrals over the time `elapsed` since
  /// the last evaluation.
  void integrate(Estimator &estimator, const Instant &previous, const Instant &now, double elapsed);
  void add_change(MeshDifference &difference, const Instant &before, const Instant &after);
  /// Returns the parts with the ε of this moment, which do not count at the run's start.
  PublishedBound conclude(Estimator &estimator, const Instant &now, bool is_start);

  /// With the largest ε so far.
  PublishedBound total;
  /// The indicators' means over the last step that was evaluated; ζ is negative before the first.
  PublishedBound last_means{.zeta = -1};
  /// α₁ at the last evaluation on this mesh, which is the next step's too; negative if unknown.
  double last_alpha1 = -1;
  /// Δt²/8 ‖B‖ on the first step: so far lies V^{1/2} from v(Δt/2), and e₀ does not hold that.
  double first_half_step = 0;
};

} // namespace leapwave

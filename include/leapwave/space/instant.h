#pragma once

#include <leapwave/space/space.h>

namespace leapwave {

/// The discrete solution at one time t_n on one mesh, as transfers and indicators need it.
struct Instant {
  double time = 0, time_step = 0;
  /// Uⁿ, V̄ⁿ and Gⁿ. With damping, G stands for G − Γ V̄.
  Vector displacement, velocity, acceleration;
  /// A U, and A G if the run estimates its error.
  Vector applied_displacement, applied_acceleration;
  /// L = G − F + A U, what local steps add to the acceleration. Unset without them.
  std::optional<Vector> filter_defect;

  /// V^{n−1/2}
  Vector staggered_velocity() const { return combined(1, velocity, -time_step / 2, acceleration); }
};

} // namespace leapwave

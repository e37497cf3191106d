#pragma once

#include <leapwave/space/norms.h>

namespace leapwave {

/// The discrete solution at one time t_n on one mesh, as transfers and indicators need it. Its
/// vectors are most of a run's peak memory, so it holds as few as it can.
struct Instant {
  double time = 0, time_step = 0;
  /// The scheme's own, and so Uⁿ only until its next step.
  const Vector *u = nullptr;
  /// V̄ⁿ, Gⁿ and A Uⁿ. With damping, G stands for G − Γ V̄.
  Vector velocity{}, acceleration{}, applied_displacement{};
  /// L = G − F + A U, what local steps add to the acceleration. Unset without them.
  std::optional<Vector> filter_defect{};

  const Vector &displacement() const { return *u; }
  /// V^{n−1/2}
  Vector staggered_velocity() const { return combined(1, velocity, -time_step / 2, acceleration); }

  /// Collective. (‖U‖²_A + ‖V̄‖²)^{1/2} on the cells that count.
  double energy_norm(const Norms &norms) const {
    return std::hypot(norms.norm(Norm::energy, *u), norms.norm(Norm::l2, velocity));
  }
};

} // namespace leapwave

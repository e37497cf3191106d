#pragma once

#include <leapwave/space/norms.h>
#include <leapwave/space/operator.h>

namespace leapwave {

/// The discrete solution at one time t_n on one mesh, as transfers and indicators need it. Its
/// vectors are most of a run's peak memory, so it holds as few as it can.
struct Instant {
  double time = 0, time_step = 0;
  const Operator *op = nullptr;
  /// The scheme's own, and so Uⁿ only until its next step.
  const Vector *u = nullptr;
  /// V̄ⁿ and Gⁿ. With damping, G stands for G − Γ V̄.
  Vector velocity{}, acceleration{};
  /// L = G − F + A U, what local steps add to the acceleration. Unset without them.
  std::optional<Vector> filter_defect{};

  /// R, what a layer and attenuation add to A U. The indicators count it as a force.
  std::optional<Vector> memory_force{};

  int order = 2;
  /// At order 4: v = V̄ − δ²V̄/6, and what damping has taken from F̃ − A U.
  std::optional<Vector> corrected_velocity{};
  std::vector<Entry> damping_force{};

  /// All vectors are zero outside it.
  Extent extent{};

  const Vector &displacement() const { return *u; }
  /// Collective. A Uⁿ
  Vector applied_displacement() const { return op->apply(*u, &extent); }
  /// What users see. V̄ is that only at order 2.
  const Vector &true_velocity() const {
    return corrected_velocity ? *corrected_velocity : velocity;
  }
  /// V^{n−1/2}
  Vector staggered_velocity() const { return combined(1, velocity, -time_step / 2, acceleration); }

  /// Collective. (‖U‖²_A + ‖v‖²)^{1/2} on the cells that count.
  double energy_norm(const Norms &norms) const {
    return std::hypot(norms.norm(Norm::energy, *u, &extent),
                      norms.norm(Norm::l2, true_velocity(), &extent));
  }
};

} // namespace leapwave

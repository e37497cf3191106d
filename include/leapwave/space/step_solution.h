#pragma once

#include <leapwave/space/norms.h>
#include <leapwave/space/operator.h>

namespace leapwave {

/// Holds the solution at t_n in as few vectors as it can, as they set a run's peak memory.
struct StepSolution {
  double time = 0, time_step = 0;
  const Operator *op = nullptr;
  /// The time integrator owns U, so it is Uⁿ only until the next step.
  const Vector *u = nullptr;
  /// These are V̄ⁿ and Gⁿ. With damping, G stands for G − Γ V̄.
  Vector velocity{}, acceleration{};
  /// Local time stepping adds L = G − F + A U to the acceleration.
  std::optional<Vector> local_step_defect{};

  /// The PML and attenuation add R to A U. The indicators count it as a force.
  std::optional<Vector> memory_force{};

  int order = 2;
  /// Order 4 has v = V̄ − δ²V̄/6, and the force that damping took from F̃ − A U.
  std::optional<Vector> corrected_velocity{};
  std::vector<Entry> damping_force{};

  /// All vectors are zero outside these ranges.
  ActiveRanges active{};

  const Vector &displacement() const { return *u; }
  /// Collective. Returns A Uⁿ.
  Vector applied_displacement() const { return op->apply(*u, &active); }
  /// Users see this velocity, which is V̄ only at order 2.
  const Vector &true_velocity() const {
    return corrected_velocity ? *corrected_velocity : velocity;
  }
  /// Returns V^{n−1/2}.
  Vector staggered_velocity() const { return combined(1, velocity, -time_step / 2, acceleration); }

  /// Collective. Returns (‖U‖²_A + ‖v‖²)^{1/2} on the cells that count.
  double energy_norm(const Norms &norms) const {
    return std::hypot(norms.norm(Norm::energy, *u, &active),
                      norms.norm(Norm::l2, true_velocity(), &active));
  }
};

} // namespace leapwave

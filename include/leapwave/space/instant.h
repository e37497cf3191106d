#pragma once

#include <leapwave/space/norms.h>

namespace leapwave {

/// The discrete solution at one time t_n on one mesh, as transfers and indicators need it. Its
/// vectors are most of a run's peak memory, so it holds as few as it can.
class Instant {
public:
  /// The space must outlive it.
  Instant(const Space &space, double time, double time_step, std::shared_ptr<const Vector> u)
      : time(time), time_step(time_step), space(&space), u(std::move(u)) {}

  double time, time_step;
  /// V̄ⁿ, Gⁿ and A Uⁿ. With damping, G stands for G − Γ V̄.
  Vector velocity, acceleration, applied_displacement;
  /// L = G − F + A U, what local steps add to the acceleration. Unset without them.
  std::optional<Vector> filter_defect;

  /// Uⁿ
  const Vector &displacement() const { return *u; }
  /// V^{n−1/2}
  Vector staggered_velocity() const { return combined(1, velocity, -time_step / 2, acceleration); }

  /// Collective. A G, which is kept until it is released.
  const Vector &applied_acceleration() const {
    return applied ? *applied : applied.emplace(space->apply(acceleration));
  }
  void release_applied_acceleration() const { applied.reset(); }

  /// Collective. (‖U‖²_A + ‖V̄‖²)^{1/2} on the cells that count.
  double energy_norm(const Norms &norms) const {
    return std::hypot(norms.norm(Norm::energy, *u), norms.norm(Norm::l2, velocity));
  }

private:
  const Space *space;
  std::shared_ptr<const Vector> u;
  mutable std::optional<Vector> applied;
};

} // namespace leapwave

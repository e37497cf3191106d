#pragma once

#include <leapwave/space/spline.h>
#include <leapwave/space/state.h>
#include <leapwave/stepping/drive.h>
#include <leapwave/stepping/filter.h>

#include <utility>

namespace leapwave {

/// Leapfrog with local time steps on one mesh: the step, the start, and what can be told about the
/// solution at a step. All calls are collective.
///
/// Most slots are updated inside the operator's sweep. There the velocity is kept as the sweep's
/// own accumulator, q = −M V/Δt, so that a step reads and writes only two vectors. The slots from
/// the unfused tier up keep V itself, and their accumulator is zero between steps.
class Scheme {
public:
  /// The drive must outlive it. With none the wave moves freely, and Dirichlet nodes keep the
  /// velocity that they start with.
  Scheme(Discretization discretization, const Drive *drive);

  /// From a synchronized or a staggered state. Imposes the Dirichlet values.
  void start(double time, State state);
  /// From `time` to `time` + Δt.
  void step(double time);

  const Vector &displacement() const { return u; }
  Vector staggered_velocity() const;
  /// The staggered state, from which start() goes on exactly.
  State state() const;
  /// Its fields, with no values.
  static State blank_state();

  /// `time` is that of the present state.
  Instant observe(double time);
  State synchronized_state(const Instant &now) const;
  std::unique_ptr<Spline> spline(const Instant &now);

  /// Local. This rank's share of the squared lumped norm of V.
  double squared_speed() const;
  /// Local. How much sources and boundary values may have added to ‖V‖ since the last call.
  double take_input() { return std::exchange(input, 0); }
  /// Of one step, on all ranks.
  double n_dof_updates() const {
    return static_cast<double>(space.n_dofs()) + filter.n_dof_updates();
  }

  const Discretization discretization;

  const Drive *const drive;

private:
  /// The scheme itself. Adds −M G to the fused slots of `sums`, and hands each run of them to
  /// `finish` once U is no longer needed there. Puts the undamped G into the unfused slots.
  /// Returns what Forcing::subtract_load() does.
  double accelerate(double time, const double *velocity, Vector &sums,
                    const std::function<void(Index first, Index count)> &finish);
  /// The undamped G.
  Vector acceleration(double time, const Vector &staggered);

  void put_boundary_acceleration(double time, const double *velocity, double *g) const;
  void subtract_damping(const double *velocity, double *g) const;
  void impose_boundary_values(double time, Vector &staggered);
  void set_velocity(const Vector &staggered);

  const Operator &op;
  const Space &space;
  double time_step;
  Index n_unfused;
  Filter filter;

  Vector u, accumulator, unfused_velocity;
  /// The published form filters U, and so keeps here what that changes.
  Vector unfiltered;
  double input = 0;
};

} // namespace leapwave

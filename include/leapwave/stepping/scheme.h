#pragma once

#include <leapwave/space/spline.h>
#include <leapwave/space/state.h>
#include <leapwave/stepping/accelerator.h>
#include <leapwave/stepping/damper.h>
#include <leapwave/stepping/drive.h>
#include <leapwave/stepping/source_reader.h>

#include <utility>

namespace leapwave {

/// Leapfrog of order 2 or 4 with local time steps on one mesh: the step, the start, and what can be
/// told about the solution at a step. All calls are collective.
///
/// Most slots are updated inside the operator's sweep. There the velocity is kept as the sweep's
/// own accumulator, q = −M V/Δt, so that a step reads and writes only two vectors. The slots from
/// the unfused tier up keep V itself, and their accumulator is zero between steps.
class Scheme {
public:
  /// The drive must outlive it. With none the wave moves freely, and Dirichlet nodes keep the
  /// velocity that they start with.
  Scheme(Discretization discretization, const Drive *drive);
  Scheme(const Scheme &) = delete;

  /// From a synchronized or a staggered state. Imposes the Dirichlet values.
  void start(double time, State state) { start(time, std::move(state), time_step); }
  /// From the V̄ of a scheme with another Δt, or with 0 from the true velocity.
  void start(double time, State state, double earlier_step);
  /// From `time` to `time` + Δt.
  void step(double time);

  const Vector &displacement() const { return u; }
  Vector staggered_velocity() const;
  /// The staggered state, from which start() goes on exactly.
  State state() const;
  /// Its fields, with no values.
  State blank_state() const;

  /// `time` is that of the present state.
  Instant observe(double time);
  State synchronized_state(const Instant &now) const;
  std::unique_ptr<Spline> spline(const Instant &now);

  /// Local. This rank's share of the squared lumped norm of V.
  double squared_speed() const;
  /// Local. How much sources and boundary values may have added to ‖V‖ since the last call.
  double take_input() { return std::exchange(input, 0); }
  /// Of all ranks: the updates since the last call, and the share of the work that does not sleep.
  double take_dof_updates() { return sentry.take_updates(); }
  double awake_share() const { return sentry.awake_share(); }

  const Discretization discretization;

  const Drive *const drive;

private:
  /// The scheme itself, as Accelerator::accelerate() has it. At order 2, G is still undamped.
  /// Returns what Forcing::subtract() does.
  double accelerate(double time, const double *velocity, bool is_a_step, Vigil &vigil, Vector &sums,
                    const Accelerator::Finish &finish);
  Vector acceleration(double time, const Vector &staggered, Vigil &vigil);
  /// Δt² Q of the equation with a difference operator applied to it. `x` and `rate_factor` · `rate`
  /// are what that operator makes of U and V̄. So the result is δ²x.
  Vector second_difference(double time, const Weights &difference, const Vector &x,
                           double rate_factor, const Vector &rate, Vigil &vigil);
  Accelerator::Finish divide_by_mass(Vector &sums) const;
  Forcing::Load read_load(double time, const Weights &weights, Vigil *vigil);
  void put_boundary_acceleration(double time, const double *velocity, double *g) const;
  void put_boundary_values(double time, const Weights &weights, double *x) const;
  void change_step_of_velocity(double time, double earlier_step, Vector &velocity);
  void stagger(double time, Vector &velocity);
  void set_velocity(const Vector &staggered);
  bool has_lag() const { return order == 4 && drive != nullptr && drive->has_sponge; }
  State with_memories(State state) const;

  const Operator &op;
  const Space &space;
  int order;
  double time_step;
  TimeGrid grid;
  Index n_unfused;
  Accelerator accelerator;
  Damper damper;
  Sentry sentry;
  std::optional<SourceReader> sources;
  std::optional<Memory> memory;
  Vector u, accumulator, unfused_velocity;
  std::array<Vector, 2> viscous_scratch;
  double input = 0;
};

} // namespace leapwave

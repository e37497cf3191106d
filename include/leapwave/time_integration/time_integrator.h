#pragma once

#include <leapwave/space/spline.h>
#include <leapwave/time_integration/acceleration_operator.h>
#include <leapwave/time_integration/dissipation.h>

namespace leapwave {

/// Runs leapfrog of order 2 or 4 with local time steps on one mesh. All calls are collective.
///
/// Most slots are updated inside the operator's sweep. There the velocity is kept as the sweep's
/// own accumulator, q = −M V/Δt, so that a step reads and writes only two vectors. The slots from
/// the unfused tier up keep V itself, and their accumulator is zero between steps.
class TimeIntegrator {
public:
  /// The source terms must outlive it. Without them, Dirichlet nodes keep their first velocity.
  TimeIntegrator(Discretization discretization, const SourceTerms *source_terms,
                 const Dissipation *dissipation);
  TimeIntegrator(const TimeIntegrator &) = delete;

  /// Takes a synchronized or a staggered state, and imposes the Dirichlet values.
  void start(double time, State state) { start(time, std::move(state), time_step); }
  /// The state's V̄ belongs to `earlier_step`, or for 0 is the true velocity.
  void start(double time, State state, double earlier_step);
  void step(double time);

  const Vector &displacement() const { return u; }
  Vector staggered_velocity() const;
  /// Returns the staggered state, from which start() goes on exactly.
  State state() const;
  State blank_state() const;

  /// `time` is that of the present state.
  StepSolution observe(double time);
  State synchronized_state(const StepSolution &now) const;
  std::unique_ptr<Spline> spline(const StepSolution &now);

  /// Local. Returns this rank's share of the lumped ‖V‖².
  double squared_speed() const;
  /// This is a rank's share of what has been put into the wave.
  struct Input {
    /// The source formula and the Dirichlet values have added at most the first to the energy norm,
    /// and the points and the Neumann value at most the second.
    double distributed = 0, concentrated = 0;
    /// The second is far too large, so this counts their work in the steps where it was positive.
    double work = 0;
  };
  /// Local. Returns the input since the last call.
  Input take_input() { return std::exchange(input, {}); }
  /// Both count all ranks. The updates are those since the last call.
  double take_dof_updates() { return active_set.take_updates(); }
  double active_share() const { return active_set.active_share(); }

  const Discretization discretization;
  const SourceTerms *const source_terms;
  const Dissipation *const dissipation;

private:
  /// Forms G as AccelerationOperator::accelerate() does, but for Damper::damp_after(). `load` is
  /// what read_load() gave for F̃. A step also advances the memory variables.
  Forcing::Sizes accelerate(double time, const Forcing::Load &load, const double *velocity,
                            bool is_a_step, ActiveSet &set, Vector &sums,
                            const AccelerationOperator::Finish &finish);
  Vector acceleration(double time, const Vector &staggered, ActiveSet &set);
  /// Returns δ²x from the equation with a difference operator applied, which makes `x` of U and
  /// `rate_factor` · `rate` of V̄.
  Vector second_difference(double time, const Weights &difference, const Vector &x,
                           double rate_factor, const Vector &rate, ActiveSet &set);
  AccelerationOperator::Finish divide_by_mass(Vector &sums) const;
  Forcing::Load read_load(double time, const Weights &weights, ActiveSet *set);
  void put_boundary_acceleration(double time, const double *velocity, double *g) const;
  void put_boundary_values(double time, const Weights &weights, double *x) const;
  void change_step_of_velocity(double time, double earlier_step, Vector &velocity);
  void stagger(double time, Vector &velocity);
  void set_velocity(const Vector &staggered);
  bool has_lag() const {
    return scheme.damps_first && dissipation != nullptr && dissipation->has_sponge;
  }
  State with_memory_variables(State state) const;

  const Operator &op;
  const Space &space;
  const TimeScheme &scheme = discretization.scheme;
  const Weights source_weights{scheme.source_weights.begin(), scheme.source_weights.end()};
  double time_step;
  TimeGrid grid;
  Index n_unfused;
  AccelerationOperator accelerator;
  Damper damper;
  ActiveSet active_set;
  std::optional<SourceReader> sources;
  std::optional<MemoryVariables> memory;
  Vector u, accumulator, unfused_velocity;
  std::array<Vector, 2> viscous_scratch;
  Input input;
};

} // namespace leapwave

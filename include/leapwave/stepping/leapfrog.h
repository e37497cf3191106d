#pragma once

#include <leapwave/space/instant.h>
#include <leapwave/stepping/boundary_values.h>
#include <leapwave/stepping/filter.h>
#include <leapwave/stepping/forcing.h>

namespace leapwave {

/// Collective. The part of a step that is the operator's sweep: it takes the fused slots of u to
/// the next time, and turns the unfused slots' accumulator from −M F into F − A u.
void sweep(const Space &space, double time_step, Vector &u, Vector &accumulator);

/// Leapfrog with local time steps on one mesh. All calls are collective.
///
/// Most slots are updated inside the operator's sweep. There the velocity is kept as the sweep's
/// own accumulator, q = −M V/Δt, so that a step reads and writes only two vectors. The slots from
/// the unfused tier up keep V itself, and their accumulator is zero between steps.
class Leapfrog {
public:
  explicit Leapfrog(const Discretization &discretization);

  /// From Uⁿ and V^{n−1/2}. Both starts impose the Dirichlet values.
  void start_staggered(double time, Vector displacement, const Vector &staggered_velocity);
  /// From Uⁿ and V̄ⁿ.
  void start(double time, Vector displacement, const Vector &velocity);

  /// From `time` to `time` + Δt.
  void step(double time);

  const Vector &displacement() const { return *shared_u; }
  Vector staggered_velocity() const;
  /// `time` is that of the present state.
  Instant observe(double time) const;

  /// Local. This rank's share of the squared lumped norm of V.
  double squared_speed() const;
  /// Local. How much sources and boundary values may have added to ‖V‖ since the last call.
  double take_input() { return std::exchange(input, 0); }

  /// Of one step, on all ranks.
  double n_dof_updates() const {
    return static_cast<double>(space.n_dofs()) + filter.n_dof_updates();
  }
  const Forcing &sources() const { return forcing; }
  /// M (F − Γ y), with F from the point sources at these strengths.
  Vector concentrated_load(const std::function<double(const PointSource &)> &strength,
                           const Vector &y) const;

private:
  void put_boundary_acceleration(double time, const double *velocity, double *g) const;
  void subtract_damping(const double *velocity, double *g) const;
  void set_velocity(const Vector &staggered);
  void impose_boundary_values(double time, Vector &staggered);
  /// Fills in A U, L and the undamped G.
  void accelerate(const Vector &staggered, Instant &instant) const;

  const Space &space;
  double time_step;
  int highest_level;
  bool filters_displacement;
  Index n_unfused;
  Filter filter;
  Forcing forcing;
  BoundaryValues boundary_values;
  std::vector<Entry> damping;
  /// An Instant shares it, and a step copies it if one is still there.
  std::shared_ptr<Vector> shared_u;
  Vector accumulator, unfused_velocity, unfiltered;
  double input = 0;
};

} // namespace leapwave

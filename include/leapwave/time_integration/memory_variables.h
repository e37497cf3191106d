#pragma once

#include <leapwave/time_integration/memory_coefficients.h>

namespace leapwave {

/// Memory variables turn A U into A U + R, and belong to half a step before U.
class MemoryVariables {
public:
  MemoryVariables(const MemoryCoefficients &law, double time_step, const TimeScheme &scheme);

  bool is_local() const { return law.is_local(); }

  /// Collective. Comes before each sweep of K x. `subtract_load` may be empty.
  void prepare(const Vector &x, const ActiveRanges &active, bool advances,
               const std::function<void(Vector &)> &subtract_load);
  /// Local. Adds M R to a run of K x − M F, and to `also` unless that is null. Each slot needs one
  /// call after prepare(), and no run may mix fused and unfused slots.
  void add_to(Index first, Index count, double *load, double *also);

  /// Collective. Returns R without advancing the variables.
  Vector force(const Vector &x, const ActiveRanges &active);

  /// Without `with_values` the call is local and the fields are empty.
  void add_fields(State &state, bool with_values) const;
  /// Collective. Without its fields in the state, it starts from rest. `earlier_step` is the Δt
  /// that the fields are of, or 0 if they are of the time of x itself.
  void take_fields(State &state, const Vector &x, double earlier_step);

private:
  /// Those on the nodes are loads, like K x.
  struct Values {
    Vector of_cells, of_stretches;
    std::array<Vector, Attenuation::n_rates> of_losses;

    std::vector<Vector *> parts();
  };

  Vector sweep(const Vector &x, const ActiveRanges &active, bool advances);
  void stretch(Index first, Index count, const double *load);

  const MemoryCoefficients &law;
  const Space &space;
  double time_step;
  TimeScheme scheme;
  kernel::Relaxation rule;
  Values values;
  /// These hold M R and −M F, and are zero between sweeps.
  Vector change, forces;
};

} // namespace leapwave

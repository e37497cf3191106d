#pragma once

#include <leapwave/stepping/memory_law.h>

namespace leapwave {

/// A scheme's memory variables. They turn A U into A U + R, and belong to half a step before U.
class Memory {
public:
  Memory(const MemoryLaw &law, double time_step, int order);

  bool is_local() const { return law.is_local(); }

  /// Collective. Comes before each sweep of K x. `subtract_load` may be empty.
  void prepare(const Vector &x, const Extent &extent, bool advances,
               const std::function<void(Vector &)> &subtract_load);
  /// Local, once for each slot after that, fused and unfused ones apart. Adds M R to a run of K x −
  /// M F, and to `also` unless that is null.
  void add_to(Index first, Index count, double *load, double *also);

  /// Collective. R, and the memory stays as it is.
  Vector force(const Vector &x, const Extent &extent);

  /// Local but for `with_values`, without which the fields are empty.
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

  Vector sweep(const Vector &x, const Extent &extent, bool advances);
  void stretch(Index first, Index count, const double *load);

  const MemoryLaw &law;
  const Space &space;
  double time_step;
  int order;
  kernel::Relaxation rule;
  Values values;
  /// Zero between sweeps: M R, and −M F.
  Vector change, forces;
};

} // namespace leapwave

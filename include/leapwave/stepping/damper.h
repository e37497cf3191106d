#pragma once

#include <leapwave/stepping/damping.h>

namespace leapwave {

/// How Γ enters a step. All calls are local, and leave out the nodes outside an extent.
///
/// Order 2 damps V̄ after the filter. Order 4 damps before it: faces with the mass M (1 + ΓΔt/2) in
/// both sweeps, and the sponge through a velocity of its own, which lags behind V.
class Damper {
public:
  /// `damping` is null for none.
  Damper(const Damping *damping, double time_step);

  bool is_idle() const { return nodes.empty(); }

  /// Takes g to g − Γ V̄, where V̄ = V + Δt/2 of the result.
  void damp_at_once(const double *velocity, const Extent &extent, double *g) const;
  /// Likewise at order 4, and notes what it has taken.
  void damp_in_turn(const double *velocity, const Extent &extent, double *g);
  void weigh_down_faces(const Extent &extent, double *g) const;
  /// Once a step's G is known.
  void advance_lag(const Extent &extent, const double *g);
  std::vector<Entry> taken(const Extent &extent) const;

  /// g += factor Γ x
  void add(double factor, const Vector &x, const Extent &extent, double *g) const;
  /// Multiplies by how much V must change for a unit change of V̄, but for the second sweep.
  void undo_response(int order, Vector &x) const;

  /// The lag over Δt², which does not depend on Δt, on the nodes of the sponge.
  void read_lag(Vector &x) const;
  void set_lag(const Vector *x);

private:
  template <typename Work>
  void for_each(const Extent &extent, const Work &work) const;

  const Damping *damping;
  std::span<const DampedNode> nodes;
  double time_step;
  struct Memory {
    double lag = 0, damped = 0, taken = 0;
  };
  std::vector<Memory> memories;
};

} // namespace leapwave

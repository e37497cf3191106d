#pragma once

#include <leapwave/space/cell_memory.h>

namespace leapwave {

/// A PML and attenuation make A U depend on the past. These coefficients hold for any Δt. The
/// cells' part acts on the gradient, and the nodes' part then on the assembled load.
struct MemoryCoefficients {
  /// Collective.
  MemoryCoefficients(const Operator &op, const PmlProfile &profile);

  bool exists() const { return cells->exists() || loses_at_nodes; }
  /// Local memory variables reach only the unfused slots.
  bool is_local() const { return attenuation == nullptr; }
  kernel::Relaxation relaxation(double time_step, const TimeScheme &scheme, bool advances) const;

  /// The PML divides a node's load by the stretch of this direction.
  struct Stretch {
    Index slot;
    int direction;
    double rate;
  };

  const Operator &op;
  const std::unique_ptr<const CellMemory> cells;
  const Attenuation *const attenuation;
  const bool loses_at_nodes;
  const double shift, shift_per_rate;
  /// The slots rise.
  const std::vector<Stretch> stretches;
  /// Each slot has its y_l only if the nodes differ in Q.
  const std::array<std::vector<float>, Attenuation::n_rates> shares;
};

} // namespace leapwave

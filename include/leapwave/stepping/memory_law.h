#pragma once

#include <leapwave/stepping/cell_memory.h>

namespace leapwave {

/// How a matched layer and attenuation make A U depend on the past, on one space and for any Δt.
///
/// The cells' part acts on the gradient. The nodes' part then acts on the assembled load.
struct MemoryLaw {
  /// Collective.
  MemoryLaw(const Operator &op, const LayerProfile &profile);

  bool exists() const { return cells.exists() || loses_at_nodes; }
  /// Whether it reaches only the unfused slots.
  bool is_local() const { return attenuation == nullptr; }
  kernel::Relaxation relaxation(double time_step, int order, bool advances) const;

  /// The layer divides a node's load by the stretch of this direction.
  struct Stretch {
    Index slot;
    int direction;
    double rate;
  };

  const Operator &op;
  const CellMemory cells;
  const Attenuation *const attenuation;
  const bool loses_at_nodes;
  const double shift, shift_per_rate;
  /// By rising slot.
  const std::vector<Stretch> stretches;
  /// The y_l at each slot; empty unless the nodes have more than one Q.
  const std::array<std::vector<float>, Attenuation::n_rates> shares;
};

} // namespace leapwave

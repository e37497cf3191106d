#pragma once

#include <leapwave/time_integration/damping.h>
#include <leapwave/time_integration/memory_coefficients.h>

namespace leapwave {

/// These take energy out of the wave on one space. All shots share them.
struct Dissipation {
  /// Collective.
  Dissipation(const Operator &op, const Sponge &sponge, const PmlProfile &layer)
      : damping(op, sponge), memory(op, layer),
        pml_stabilization(op.space().physics().pml_stabilization(op, layer)),
        has_sponge(sponge.exists()) {}

  Damping damping;
  MemoryCoefficients memory;
  /// This may be null.
  std::unique_ptr<const PmlStabilization> pml_stabilization;
  bool has_sponge;
};

} // namespace leapwave

#pragma once

#include <leapwave/mesh/sponge.h>
#include <leapwave/space/operator.h>

namespace leapwave {

/// An entry of the diagonal Γ, and the part of it that is due to absorbing faces.
struct DampedNode {
  Index slot;
  double rate, face_rate;

  double sponge_rate() const { return rate - face_rate; }
};

/// Collective. The nonzero entries by rising slot, from absorbing faces and the sponge.
std::vector<DampedNode> damping_rates(const Operator &op, const Sponge &sponge);

} // namespace leapwave

#pragma once

#include <leapwave/mesh/sponge.h>
#include <leapwave/space/operator.h>

namespace leapwave {

/// Collective. The nonzero entries of the diagonal Γ, from absorbing faces and the sponge.
std::vector<Entry> damping_rates(const Operator &op, const Sponge &sponge);

} // namespace leapwave

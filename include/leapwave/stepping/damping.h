#pragma once

#include <leapwave/space/space.h>

namespace leapwave {

/// Collective. The nonzero entries of the diagonal Γ, from absorbing faces and the sponge.
std::vector<Entry> damping_rates(const Space &space);

} // namespace leapwave

#pragma once

#include <leapwave/space/space.h>

namespace leapwave {

/// Collective. The formula in the space, by interpolation or Ritz projection as the run asks.
Vector initial_function(const Space &space, const Formula &formula);

/// Collective. Whether the initial displacement is far from the Dirichlet value somewhere.
bool initial_data_miss_the_boundary(const Space &space, const Vector &displacement);

} // namespace leapwave

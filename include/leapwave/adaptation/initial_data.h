#pragma once

#include <leapwave/space/operator.h>

namespace leapwave {

/// Collective. The formula in the space, by interpolation or Ritz projection as the run asks.
Vector initial_function(const Operator &op, const Formula &formula, const Parameters &parameters);

/// Collective. Whether the initial displacement is far from the Dirichlet value somewhere.
bool initial_data_miss_the_boundary(const Space &space, const Vector &displacement);

} // namespace leapwave

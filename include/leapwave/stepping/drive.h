#pragma once

#include <leapwave/stepping/boundary_values.h>
#include <leapwave/stepping/forcing.h>

namespace leapwave {

/// All that acts on the wave from outside, on one space.
struct Drive {
  Forcing forcing;
  BoundaryValues boundary_values;
  /// The nonzero entries of the diagonal Γ.
  std::vector<Entry> damping;
};

} // namespace leapwave

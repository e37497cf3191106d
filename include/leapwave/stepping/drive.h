#pragma once

#include <leapwave/stepping/boundary_values.h>
#include <leapwave/stepping/damping.h>
#include <leapwave/stepping/forcing.h>

namespace leapwave {

/// All that acts on the wave from outside, on one space.
struct Drive {
  Forcing forcing;
  BoundaryValues boundary_values;
  std::vector<DampedNode> damping;
  bool has_sponge;
  /// Of the steps, which may begin before the results do.
  double start, end;
};

} // namespace leapwave

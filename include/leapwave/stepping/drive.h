#pragma once

#include <leapwave/stepping/boundary_values.h>
#include <leapwave/stepping/damping.h>
#include <leapwave/stepping/forcing.h>
#include <leapwave/stepping/memory_law.h>
#include <leapwave/stepping/viscosity.h>

namespace leapwave {

/// All that acts on the wave besides A, on one space.
struct Drive {
  Forcing forcing;
  BoundaryValues boundary_values;
  Damping damping;
  MemoryLaw memory;
  Viscosity viscosity;
  bool has_sponge;
  /// Of the steps, which may begin before the results do.
  double start, end;
};

} // namespace leapwave

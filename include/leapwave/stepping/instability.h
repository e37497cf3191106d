#pragma once

#include <leapwave/stepping/scheme.h>

namespace leapwave {

/// Whether ‖V‖ has outgrown all that the initial data and the sources can explain. The energy norm
/// grows no faster than ∫‖F‖ dt, so the test does not depend on the solution's scale.
inline bool is_unstable(double speed, double explained_norm) {
  constexpr double margin = 100;
  return !std::isfinite(speed) || speed > margin * explained_norm;
}

/// Collective. The time, the place and the likely cause.
std::string describe_instability(const Scheme &scheme, const Parameters &parameters, double time,
                                 long n_mesh_changes);

} // namespace leapwave

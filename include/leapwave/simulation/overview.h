#pragma once

#include <leapwave/output/console.h>
#include <leapwave/simulation/model.h>

namespace leapwave {

/// Collective. Prints the size of the mesh, the speeds, Δt with what limits it, the time levels and
/// the points per wavelength.
void print_overview(const Model &model, const Discretization &discretization, Console &console);

} // namespace leapwave

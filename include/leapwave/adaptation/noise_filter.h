#pragma once

#include <leapwave/time_integration/time_integrator.h>

namespace leapwave {

/// Transfers, level interfaces and the initial data excite waves on the scale of the nodes. They
/// hold little energy, but keep adding to the space part at their own high frequency, and
/// refinement only feeds them. Removing them adds their energy to the bound once.
///
/// Collective. Returns a synchronized state, averaged around `now` so that it lacks the highest
/// frequencies that `stable_step` can follow. A change above `allowance` in the energy norm would
/// take from the wave itself, so the state is then returned unchanged.
State without_noise(const TimeIntegrator &integrator, const StepSolution &now, double stable_step,
                    double allowance);

} // namespace leapwave

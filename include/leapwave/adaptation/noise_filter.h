#pragma once

#include <leapwave/stepping/leapfrog.h>

namespace leapwave {

/// Transfers, level interfaces and the initial data excite waves on the scale of the nodes. They
/// hold little energy, but as long as they live they add to the space part at their own high
/// frequency, and refinement only feeds them. Removing them adds their energy to the bound once.
///
/// Collective. Replaces the state at `time` by a weighted mean of the motion around that time,
/// which removes the frequencies near the highest that `stable_step` can follow. If that would
/// change it by more than `allowance` in the energy norm, it takes from the wave itself, and
/// nothing is done.
void remove_noise(const Discretization &discretization, Leapfrog &leapfrog, double time,
                  double stable_step, double allowance);

} // namespace leapwave

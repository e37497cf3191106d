#pragma once

#include <leapwave/stepping/scheme.h>

namespace leapwave {

/// Transfers, level interfaces and the initial data excite waves on the scale of the nodes. They
/// hold little energy, but as long as they live they add to the space part at their own high
/// frequency, and refinement only feeds them. Removing them adds their energy to the bound once.
///
/// Collective. The synchronized state that is a weighted mean of the motion around `now`, and so
/// lacks the frequencies near the highest that `stable_step` can follow. If that is further than
/// `allowance` from the scheme's own in the energy norm, it takes from the wave itself, and the
/// scheme's own is returned.
State without_noise(const Scheme &scheme, const Instant &now, double stable_step, double allowance);

} // namespace leapwave

#pragma once

#include <leapwave/simulation/run.h>

namespace leapwave {

/// The slab of the prescribed mesh at the start, with the initial data.
std::shared_ptr<Slab> first_prescribed_slab(const Domain &domain);

/// Each takes a run that has entered a slab or resumed to its end.
void follow_prescribed_mesh(Run &run);
void meet_tolerance(Run &run);

/// Throws an InputError for settings with which no tolerance can be met.
void check_tolerance_settings(const Parameters &parameters);

} // namespace leapwave

#pragma once

#include <leapwave/driver/simulate.h>

namespace leapwave {

/// Collective. Runs the case on fixed meshes, ever finer, until two runs' traces agree within the
/// Tolerance, and returns the finer one's summary. docs/traces.md has the rules.
Summary meet_trace_tolerance(const Parameters &parameters, bool resume, Console &console,
                             const Hooks &hooks);

/// Collective. Returns the parameters of the first run that the search could deliver.
Parameters first_delivery(const Parameters &parameters);

} // namespace leapwave

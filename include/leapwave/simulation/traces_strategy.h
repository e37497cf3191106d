#pragma once

#include <leapwave/base/figures.h>
#include <leapwave/input/parameters.h>
#include <leapwave/output/console.h>
#include <leapwave/simulation/hooks.h>

namespace leapwave {

/// Collective. Runs the case on fixed meshes, ever finer, until two runs' traces agree within the
/// Tolerance, and returns the finer one's summary. docs/traces.md has the rules.
Summary meet_trace_tolerance(const Parameters &parameters, bool resume, Console &console,
                             const Hooks &hooks);

/// Collective. The parameters of the first run that the search could deliver.
Parameters first_delivery(const Parameters &parameters);

} // namespace leapwave

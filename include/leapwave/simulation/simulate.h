#pragma once

#include <leapwave/input/parameters.h>
#include <leapwave/output/console.h>
#include <leapwave/simulation/hooks.h>

namespace leapwave {

/// Collective. Runs a case to its end, or with the status "interrupted" to a checkpoint. Throws an
/// InputError before the first step, and a RunError from then on.
Summary simulate(const Parameters &parameters, bool resume, Console &console,
                 const Hooks &hooks = {});

/// Collective. Checks all input and prints the overview, without writing a file.
void validate(const Parameters &parameters, Console &console);

} // namespace leapwave

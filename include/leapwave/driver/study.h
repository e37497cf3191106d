#pragma once

#include <leapwave/driver/simulate.h>
#include <leapwave/input/command_line.h>

namespace leapwave {

/// Collective. Runs the case again and again, each time with half the cell size, time step and
/// tolerance. Returns the summary of the last run, which says whether the study was interrupted.
Summary run_study(const CommandLine &command, const Parameters &first, Console &console,
                  const Hooks &hooks);

} // namespace leapwave

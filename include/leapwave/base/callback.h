#pragma once

#include <functional>

namespace leapwave::parallel {

/// Collective. Runs a program's own function, which may communicate and may throw on any ranks.
///
/// If all ranks throw alike, each keeps its exception. If only some throw, all get an InputError or
/// a RunError with the first message. If the other ranks do not return, as when they wait in a
/// collective call for the one that threw, that one prints its error and ends the program.
void run_callback(const char *name, const std::function<void()> &work);

} // namespace leapwave::parallel

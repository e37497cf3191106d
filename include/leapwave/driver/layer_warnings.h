#pragma once

#include <leapwave/output/console.h>
#include <leapwave/solver/setup.h>

namespace leapwave {

/// Warns where a solid's PML may return much of a wave.
void warn_of_the_matched_layer(const Setup &setup, Console &console);

} // namespace leapwave

#pragma once

#include <leapwave/input/parameters.h>

namespace leapwave {

/// Returns the case on a fixed mesh at order 4. Its parameter file repeats that run.
Parameters with_resolution(const Parameters &given, const TraceResolution &resolution);

/// Returns the resolution in the identity of such a case's checkpoint, or nothing for another case.
std::optional<TraceResolution> resolution_in(std::map<std::string, std::string> identity,
                                             const Parameters &given, bool is_box);

} // namespace leapwave

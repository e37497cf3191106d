#pragma once

#include <leapwave/input/parameters.h>

namespace leapwave {

/// The parameters with which a stored run goes on. Where `auto` has since become the default, a run
/// that began with the earlier default keeps that. `stored` is its identity, or empty.
Parameters with_earlier_defaults(Parameters parameters,
                                 const std::map<std::string, std::string> &stored);

} // namespace leapwave

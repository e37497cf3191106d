#pragma once

#include <leapwave/base/figures.h>

#include <string>
#include <string_view>

namespace leapwave::output {

inline constexpr std::string_view summary_opening = "{\n  \"format\": 1,\n  \"status\": ";

/// A number that is not finite becomes null, as JSON has nothing else for it.
std::string summary_json(const Summary &summary);

/// The name of a figure that is not finite, such as "energy.max", or nothing.
std::string non_finite_figure(const Summary &summary);

} // namespace leapwave::output

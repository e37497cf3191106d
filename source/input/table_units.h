#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace leapwave {

bool has_only_units(std::string_view text);

/// A scaled unit differs from SI's by a factor, as in "x (km)" and "rho_gcc". "ms" counts only
/// `with_times`, since it also stands for metres a second.
bool has_scaled_unit(std::string_view text, bool with_times);

/// Finds the unit in "all lengths in km", but not in a measure such as "5 km apart".
std::optional<std::string> scaled_unit_in_remark(std::string_view remark, bool with_times);

} // namespace leapwave

#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace leapwave {

/// Whether the text holds no word but units, as "m m km/s kg/m3" does.
bool has_only_units(std::string_view text);

/// Whether the text holds a unit that differs from SI's by a factor, as "x (km)" and "rho_gcc" do.
/// "ms" counts only `with_times`, since it also stands for metres a second.
bool has_scaled_unit(std::string_view text, bool with_times);

/// The word of a title or remark that gives such a unit, as in "all lengths in km". A measure, as
/// in "5 km apart", gives none.
std::optional<std::string> scaled_unit_in_remark(std::string_view remark, bool with_times);

} // namespace leapwave

#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace leapwave {

/// Lowers the case, trims, and turns each run of blanks into one space.
std::string normal_name(std::string_view name);

/// Ignores letter case and runs of blanks.
bool same_name(std::string_view a, std::string_view b);

std::string nearest_name(std::string_view word, const std::vector<std::string> &names);

/// Considers only names that `word` could be a typo for or a part of. The first wins a tie.
std::optional<std::string> near_name(std::string_view word, const std::vector<std::string> &names);

std::string suggestion(std::string_view word, const std::vector<std::string> &names);

std::string list_of_names(const std::vector<std::string> &names, std::string_view last = "or");

} // namespace leapwave

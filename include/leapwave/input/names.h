#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace leapwave {

/// In lower case, trimmed, and with one space for each run of blanks.
std::string normal_name(std::string_view name);

/// Ignores letter case and runs of blanks.
bool same_name(std::string_view a, std::string_view b);

/// The name that takes the fewest edits to reach from `word`; empty only if there are no names.
std::string nearest_name(std::string_view word, const std::vector<std::string> &names);

/// "a, b or c", for messages.
std::string list_of_names(const std::vector<std::string> &names, std::string_view last = "or");

} // namespace leapwave

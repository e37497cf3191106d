#pragma once

#include <optional>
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

/// The same among the names that `word` could be a slip for, or a part of. The first wins a tie.
std::optional<std::string> near_name(std::string_view word, const std::vector<std::string> &names);

/// ` Did you mean "NAME"?` for a near name, or nothing.
std::string suggestion(std::string_view word, const std::vector<std::string> &names);

/// "a, b or c", for messages.
std::string list_of_names(const std::vector<std::string> &names, std::string_view last = "or");

} // namespace leapwave

#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace leapwave {

using Fields = std::vector<std::string_view>;

/// This separator stands for any run of blanks and tabs.
inline constexpr char blanks = ' ';

/// Returns the text after the comment mark, if `line` is a comment.
std::optional<std::string_view> comment_in(std::string_view line);

/// Trims and unquotes the fields, and drops a comment and empty fields at the end.
void split_fields(std::string_view line, char separator, Fields &fields);

bool is_number(std::string_view field);

struct SeparatorChoice {
  /// It is empty if no separator finds `n_numbers` numbers in any line.
  std::optional<char> separator;
  /// Another separator fits as well, but reads this line in another way.
  std::optional<std::size_t> ambiguous_line;
};

/// Chooses among semicolons, tabs, commas and blanks, for rows of at least `n_numbers` numbers.
SeparatorChoice choose_separator(const std::vector<std::string_view> &lines, std::size_t n_numbers);

} // namespace leapwave

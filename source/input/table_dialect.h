#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace leapwave {

using Fields = std::vector<std::string_view>;

/// Stands for any run of blanks and tabs.
inline constexpr char blanks = ' ';

/// The text after the mark that opens a comment, if `line` is one.
std::optional<std::string_view> comment_in(std::string_view line);

/// Trimmed, and without their quotes, a comment after them and empty ones at the end.
void split_fields(std::string_view line, char separator, Fields &fields);

/// With either decimal mark.
bool is_number(std::string_view field);

struct SeparatorChoice {
  /// Nothing if no separator finds `n_numbers` numbers in any line.
  std::optional<char> separator;
  /// Set if another separator fits as well but reads this line in another way.
  std::optional<std::size_t> ambiguous_line;
};

/// Chooses among semicolons, tabs, commas and blanks, for rows of at least `n_numbers` numbers.
SeparatorChoice choose_separator(const std::vector<std::string_view> &lines, std::size_t n_numbers);

} // namespace leapwave

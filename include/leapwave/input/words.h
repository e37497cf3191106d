#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace leapwave {

/// Without the blanks at both ends, no-break and zero-width spaces included.
std::string_view trimmed(std::string_view text);

/// Without one pair of straight or typographic quotes around it.
std::string_view unquoted(std::string_view text);

/// Cut to a length that suits a message.
std::string excerpt(std::string_view text);

/// A finite number, also with a plus, a typographic minus or Fortran's exponent, as in 1.0d3.
std::optional<double> parse_number(std::string_view text, char decimal_mark = '.');

/// The shortest text that reads back as `value`.
std::string number_text(double value);

/// The trimmed parts between `separators` outside parentheses and double quotes. A separator may
/// end the list.
std::vector<std::string_view> split_list(std::string_view text, std::string_view separators);

/// Removes the first line from `text` and returns it without its end.
std::string_view take_line(std::string_view &text);

} // namespace leapwave

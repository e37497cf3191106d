#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace leapwave {

/// No-break and zero-width spaces count as blanks too.
std::string_view trimmed(std::string_view text);

/// Removes one pair of straight or typographic quotes.
std::string_view unquoted(std::string_view text);

std::string excerpt(std::string_view text);

/// Accepts only finite numbers, also with a plus, a typographic minus or an exponent as in 1.0d3.
std::optional<double> parse_number(std::string_view text, char decimal_mark = '.');

std::string number_text(double value);

/// Splits outside parentheses and double quotes, and trims the parts. A separator may end the list.
std::vector<std::string_view> split_list(std::string_view text, std::string_view separators);

/// Removes the first line from `text` and returns it without its end.
std::string_view take_line(std::string_view &text);

} // namespace leapwave

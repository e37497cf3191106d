#pragma once

#include <span>
#include <string>
#include <string_view>

namespace leapwave::output {

/// The shortest text that reads back as the same number. Counts have no exponent.
std::string exact(double value);

/// Appends whole rows of comma-separated numbers that read back exactly.
void append_csv_rows(std::string &text, std::span<const double> values, std::size_t n_columns);

/// A user's text as one CSV field that no spreadsheet takes for a formula.
std::string csv_field(std::string_view text);

/// Any bytes as a valid JSON string, with its quotes.
std::string json_string(std::string_view text);

/// A number as printf's `format` shows it.
std::string printed(const char *format, double value);

/// "950", "12.3k", "4.56M".
std::string with_prefix(double count);

/// "0.42 s", "3 min 05 s", "2 h 10 min".
std::string duration_text(double seconds);

/// Padded to `width` with blanks in front, or behind if `width` is negative.
std::string padded(const std::string &text, int width);

} // namespace leapwave::output

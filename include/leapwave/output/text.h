#pragma once

#include <span>
#include <string>
#include <string_view>

namespace leapwave::output {

/// Returns the shortest text that reads back exactly. Counts have no exponent.
std::string exact(double value);

/// Appends whole rows of comma-separated numbers that read back exactly.
void append_csv_rows(std::string &text, std::span<const double> values, std::size_t n_columns);

/// Escapes a user's text so that no spreadsheet takes it for a formula.
std::string csv_field(std::string_view text);

/// Turns any bytes into a valid JSON string, with its quotes.
std::string json_string(std::string_view text);

std::string printed(const char *format, double value);

std::string with_prefix(double count);

std::string duration_text(double seconds);

/// The blanks go in front, or behind if `width` is negative.
std::string padded(const std::string &text, int width);

} // namespace leapwave::output

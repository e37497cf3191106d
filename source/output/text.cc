#include <leapwave/output/text.h>

#include <boost/locale/utf.hpp>

#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <cstdlib>

namespace leapwave::output {
namespace {

constexpr std::size_t longest_number = 24; // -2.2250738585072014e-308

std::string valid_utf8(std::string_view text) {
  namespace utf = boost::locale::utf;
  std::string result;
  for (const char *next = text.data(), *const end = next + text.size(); next != end;) {
    const char *const start = next;
    const utf::code_point code = utf::utf_traits<char>::decode(next, end);
    if (code == utf::illegal || code == utf::incomplete) {
      result += "\uFFFD";
      next = start + 1;
    } else {
      result.append(start, next);
    }
  }
  return result;
}

bool is_control(char c) {
  return static_cast<unsigned char>(c) < ' ';
}

} // namespace

std::string exact(double value) {
  if (std::abs(value) < 1e15 && value == std::trunc(value))
    return std::to_string(static_cast<long long>(value));
  std::array<char, longest_number> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

void append_csv_rows(std::string &text, std::span<const double> values, std::size_t n_columns) {
  const std::size_t start = text.size();
  text.resize(start + values.size() * (longest_number + 1));
  char *next = text.data() + start;
  std::size_t column = 0;
  for (const double value : values) {
    next = std::to_chars(next, next + longest_number, value).ptr;
    column = column + 1 == n_columns ? 0 : column + 1;
    *next++ = column == 0 ? '\n' : ',';
  }
  text.resize(next - text.data());
}

std::string csv_field(std::string_view text) {
  std::string field;
  // In many languages a spreadsheet also starts a new cell after a semicolon.
  bool cell_starts = true;
  for (char c : valid_utf8(text)) {
    if (is_control(c))
      c = ' ';
    if (cell_starts && (c == '=' || c == '+' || c == '-' || c == '@'))
      field += '\'';
    cell_starts = c == ';' || (cell_starts && (c == ' ' || c == '"'));
    field.append(c == '"' ? 2 : 1, c);
  }
  return field.find_first_of(",;\"") == std::string::npos ? field : '"' + field + '"';
}

std::string json_string(std::string_view text) {
  std::string result = "\"";
  for (const char c : valid_utf8(text)) {
    if (is_control(c)) {
      result += c < 16 ? "\\u000" : "\\u001";
      result += "0123456789abcdef"[c % 16];
      continue;
    }
    if (c == '"' || c == '\\')
      result += '\\';
    result += c;
  }
  return result + '"';
}

std::string printed(const char *format, double value) {
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), format, value);
  return text.data();
}

std::string with_prefix(double count) {
  for (const char *prefix : {"", "k", "M", "G"}) {
    if (count < 999.5)
      return printed("%.3g", count) + prefix;
    count /= 1000;
  }
  return printed("%.3gT", count);
}

std::string duration_text(double seconds) {
  if (seconds < 59.5)
    return printed(seconds < 1 ? "%.2f s" : "%.2g s", seconds);
  const bool hours = seconds >= 3599.5;
  const double small_units = std::round(hours ? seconds / 60 : seconds);
  return printed(hours ? "%.0f h " : "%.0f min ", std::floor(small_units / 60)) +
         printed(hours ? "%02.0f min" : "%02.0f s", std::fmod(small_units, 60));
}

std::string padded(const std::string &text, int width) {
  const std::size_t wanted = std::abs(width);
  const std::string blanks(wanted > text.size() ? wanted - text.size() : 0, ' ');
  return width < 0 ? text + blanks : blanks + text;
}

} // namespace leapwave::output

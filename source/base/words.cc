#include <leapwave/base/words.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace leapwave {

std::string_view trimmed(std::string_view text) {
  static constexpr std::array<std::string_view, 4> wide_blanks{"\u00A0", "\u202F", "\u200B",
                                                               "\u3000"};
  const auto is_blank = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
  for (std::size_t length = 0; length != text.size();) {
    while (!text.empty() && is_blank(text.front()))
      text.remove_prefix(1);
    while (!text.empty() && is_blank(text.back()))
      text.remove_suffix(1);
    length = text.size();
    if (length > 0 && ((text.front() | text.back()) & 0x80) != 0)
      for (const std::string_view blank : wide_blanks) {
        text.remove_prefix(text.starts_with(blank) ? blank.size() : 0);
        text.remove_suffix(text.ends_with(blank) ? blank.size() : 0);
      }
  }
  return text;
}

std::string_view unquoted(std::string_view text) {
  using Pair = std::pair<std::string_view, std::string_view>;
  for (const auto &[open, close] : {Pair{"\"", "\""}, Pair{"'", "'"}, Pair{"“", "”"}})
    if (text.size() >= 2 * open.size() && text.starts_with(open) && text.ends_with(close))
      return text.substr(open.size(), text.size() - 2 * open.size());
  return text;
}

std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 200);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80)
    --length; // Stay out of the middle of a character.
  std::string shown(text.substr(0, length));
  std::ranges::replace_if(
      shown, [](unsigned char c) { return c < ' '; }, ' ');
  return length < text.size() ? shown + "…" : shown;
}

std::optional<double> parse_number(std::string_view text, char decimal_mark) {
  constexpr std::string_view typographic_minus = "−";
  const bool negative = text.starts_with('-') || text.starts_with(typographic_minus);
  if (negative || text.starts_with('+'))
    text.remove_prefix(text.starts_with(typographic_minus) ? typographic_minus.size() : 1);

  std::array<char, 400> plain;
  if (text.empty() || text.size() > plain.size() || text[0] == '-')
    return std::nullopt;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '.' && decimal_mark != '.')
      return std::nullopt;
    plain[i] = c == decimal_mark ? '.' : c == 'd' || c == 'D' ? 'e' : c;
  }
  double value = 0;
  const auto [end, error] = std::from_chars(plain.data(), plain.data() + text.size(), value);
  const bool underflow =
      error == std::errc::result_out_of_range && text.find('-') != std::string_view::npos;
  if (end != plain.data() + text.size() || (error != std::errc() && !underflow) ||
      !std::isfinite(value))
    return std::nullopt;
  return negative ? 0 - value : value;
}

std::string number_text(double value) {
  std::array<char, 32> text;
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

std::vector<std::string_view> split_list(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> parts;
  std::size_t start = 0;
  long depth = 0;
  bool quoted = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    quoted ^= text[i] == '"';
    if (quoted)
      continue;
    depth += text[i] == '(' ? 1 : text[i] == ')' ? -1 : 0;
    if (depth <= 0 && separators.find(text[i]) != std::string_view::npos) {
      parts.push_back(trimmed(text.substr(start, i - start)));
      start = i + 1;
    }
  }
  if (const std::string_view last = trimmed(text.substr(start)); !last.empty())
    parts.push_back(last);
  return parts;
}

std::string_view take_line(std::string_view &text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

} // namespace leapwave

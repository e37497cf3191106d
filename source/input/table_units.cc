#include "table_units.h"

#include <leapwave/base/names.h>
#include <leapwave/base/words.h>

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <set>

namespace leapwave {
namespace {

const std::set<std::string> plain_units{"m", "s", "sec", "kg", "g", "n", "pa", "db", "hz"};

/// "g/cm³" is known by its "cm", and "km/s" by its "km".
const std::set<std::string> scaled_units{
    "km",  "kms",  "kmps", "cm",     "mm",     "um",      "nm",   "ft",  "fts",  "fps",
    "kft", "feet", "inch", "inches", "miles",  "ms",      "msec", "us",  "usec", "ns",
    "cc",  "gcc",  "gcm",  "deg",    "degree", "degrees", "kn",   "kpa", "mpa",  "gpa"};

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool is_scaled(const std::string &word) {
  for (const std::string prefix : {"kilo", "centi", "milli", "micro", "nano"})
    if (word.starts_with(prefix + "met") || word.starts_with(prefix + "sec"))
      return true;
  return scaled_units.contains(word);
}

/// Runs that follow a digit, as in "2ms", are left out.
std::vector<std::string> letter_runs(std::string_view text) {
  std::string plain = normal_name(text);
  for (const char *micro : {"\u00B5", "\u03BC"})
    boost::replace_all(plain, micro, "u");
  const char *const letters = "abcdefghijklmnopqrstuvwxyz";
  std::vector<std::string> runs;
  for (std::size_t at = 0; (at = plain.find_first_of(letters, at)) != std::string::npos;) {
    const std::size_t end = std::min(plain.find_first_not_of(letters, at), plain.size());
    if (at == 0 || !is_digit(plain[at - 1]))
      runs.push_back(plain.substr(at, end - at));
    at = end;
  }
  return runs;
}

} // namespace

bool has_only_units(std::string_view text) {
  const std::vector<std::string> runs = letter_runs(text);
  return !runs.empty() && std::ranges::all_of(runs, [](const std::string &run) {
    return plain_units.contains(run) || is_scaled(run);
  });
}

bool has_scaled_unit(std::string_view text, bool with_times) {
  const bool ms_is_a_speed =
      !with_times || std::ranges::any_of(std::array{"ms-1", "ms^", "ms⁻"},
                                         [&](auto form) { return text.find(form) != text.npos; });
  return std::ranges::any_of(letter_runs(text), [&](const std::string &run) {
    return is_scaled(run) && !(run == "ms" && ms_is_a_speed);
  });
}

std::optional<std::string> scaled_unit_in_remark(std::string_view remark, bool with_times) {
  const bool is_about_units =
      has_only_units(remark) || normal_name(remark).find("unit") != std::string::npos;
  std::string spaced(remark);
  // Parentheses would keep split_list() from taking what they hold apart.
  std::ranges::replace(spaced, '(', '[');
  std::ranges::replace(spaced, ')', ']');
  std::string before;
  for (const std::string_view word : split_list(spaced, " \t,;|")) {
    if (word.empty())
      continue;
    const bool is_measure = !before.empty() && is_digit(before.back()) && !has_only_units(before);
    const bool is_marked = is_about_units || before == "in" || before.size() == 1 ||
                           before.ends_with(':') || word.find_first_of("[/_=") != word.npos;
    if (is_marked && !is_measure && has_scaled_unit(word, with_times))
      return std::string(remark.substr(word.data() - spaced.data(), word.size()));
    before = normal_name(word);
  }
  return std::nullopt;
}

} // namespace leapwave

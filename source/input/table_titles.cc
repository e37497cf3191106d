#include "table_titles.h"

#include "table_dialect.h"

#include <leapwave/base/names.h>
#include <leapwave/base/words.h>

#include <algorithm>
#include <map>
#include <set>

namespace leapwave {
namespace {

constexpr auto nowhere = std::string_view::npos;

bool is_numbering(std::string_view word) {
  return word.find_first_not_of("0123456789.:=()[]$#-") == nowhere;
}

bool is_speed(const std::string &word) {
  static const std::set<std::string> words{"v", "c", "vel", "velocity", "speed", "wave"};
  return words.contains(word);
}

std::string_view without_brackets(std::string_view list) {
  const std::size_t kind = list.size() < 2 ? nowhere : std::string_view("([{").find(list.front());
  const bool is_enclosed = kind != nowhere && list.find(")]}"[kind]) == list.size() - 1;
  return is_enclosed ? trimmed(list.substr(1, list.size() - 2)) : list;
}

bool is_label(const std::string &word) {
  static const std::set<std::string> labels{"cols",   "columns", "fields",
                                            "format", "header",  "variables"};
  return labels.contains(word);
}

} // namespace

std::string title_of(std::string_view cell) {
  const char *const marks = " _([{/-:.=)]}'\"";
  std::string rest = normal_name(cell);
  const auto take_word = [&] {
    std::string word = rest.substr(0, rest.find_first_of(marks, 1));
    rest.erase(0, rest.find_first_not_of(marks, word.size()));
    return word;
  };
  std::string first = take_word();
  if (is_numbering(first) && !rest.empty())
    first = take_word();
  const std::string second = take_word();
  if (is_speed(first) && (second == "p" || second == "s"))
    return "v" + second;
  if (is_speed(second) && (first == "p" || first == "s" || first == "shear"))
    return std::string("v") + first[0];
  return first == "cp" ? "vp" : first == "cs" ? "vs" : first;
}

std::optional<int> direction_of(const std::string &title) {
  static const std::map<std::string, int> directions{
      {"x", 0},         {"east", 0},      {"easting", 0}, {"lon", 0},
      {"longitude", 0}, {"y", 1},         {"north", 1},   {"northing", 1},
      {"lat", 1},       {"latitude", 1},  {"z", 2},       {"depth", 2},
      {"elev", 2},      {"elevation", 2}, {"height", 2},  {"altitude", 2}};
  const auto found = directions.find(title);
  return found == directions.end() ? std::nullopt : std::optional(found->second);
}

bool is_numbered(std::string_view line) {
  line = trimmed(line);
  const std::string first = normal_name(line.substr(0, line.find_first_of(" \t:=")));
  return is_numbering(first) || first == "col" || first == "col." || first == "column";
}

std::optional<std::string_view> after_label(std::string_view line) {
  line = trimmed(line);
  if (const std::size_t mark = line.find_first_of(":="); mark != nowhere) {
    const std::string head = normal_name(line.substr(0, mark));
    const std::vector<std::string> words = words_of(head);
    if (head.ends_with("column names") || head.ends_with("column order") ||
        std::ranges::any_of(words, [](auto &word) { return is_label(title_of(word)); }))
      return without_brackets(trimmed(line.substr(mark + 1)));
  }
  const std::size_t blank = std::min(line.find_first_of(" \t"), line.size());
  const std::string first = normal_name(line.substr(0, blank));
  if (is_label(first) && first.ends_with('s'))
    return without_brackets(trimmed(line.substr(blank)));
  return std::nullopt;
}

std::vector<std::string> cells_of(std::string_view line, char separator) {
  Fields fields;
  split_fields(without_brackets(trimmed(line)), separator, fields);
  std::vector<std::string> cells;
  long depth = 0;
  for (const std::string_view field : fields) {
    const bool opens_a_unit = separator == blanks && field.find_first_of("([") == 0;
    if (!cells.empty() && (depth > 0 || opens_a_unit))
      (cells.back() += separator) += field;
    else
      cells.emplace_back(field);
    for (const char c : field)
      depth = std::max(0L, depth + (c == '(' || c == '[') - (c == ')' || c == ']'));
  }
  return cells;
}

std::vector<std::string> words_of(std::string_view line) {
  std::string spaced(without_brackets(trimmed(line)));
  std::ranges::replace_if(
      spaced, [](char c) { return std::string_view(",;|:=#!\"").find(c) != nowhere; }, blanks);
  std::vector<std::string> words;
  for (std::string &word : cells_of(spaced, blanks)) {
    // "P-wave velocity" is one name.
    if (!words.empty() && is_speed(title_of(word)) &&
        (normal_name(words.back()).ends_with("wave") || same_name(words.back(), "sound") ||
         same_name(words.back(), "p") || same_name(words.back(), "shear")))
      words.back() += blanks + word;
    else if (!is_numbering(word))
      words.push_back(std::move(word));
  }
  return words;
}

} // namespace leapwave

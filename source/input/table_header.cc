#include "table_header.h"

#include "table_dialect.h"
#include "table_titles.h"
#include "table_units.h"

#include <leapwave/base/names.h>

#include <algorithm>
#include <set>

namespace leapwave {
namespace {

using Role = Column::Role;
using Cells = std::vector<std::string>;

/// These words mark a line as a sentence, and title no column.
bool is_prose(const std::string &title) {
  static const std::set<std::string> words{"and", "are", "at", "for", "from", "in",
                                           "is",  "of",  "on", "the", "to",   "with"};
  return words.contains(title);
}

} // namespace

bool HeaderReader::is_coordinate(const std::string &title) const {
  return direction_of(title) || std::ranges::any_of(columns, [&](const Column &column) {
           return column.role == Role::coordinate && column.has_title(title);
         });
}

bool HeaderReader::is_known(const std::string &title) const {
  return direction_of(title) || std::ranges::any_of(columns, [&](const Column &column) {
           return column.has_title(title);
         });
}

/// Each name counts once, so that "wave speed" and "z_min z_max" are no lists of columns.
std::size_t HeaderReader::n_known(const Header &header) const {
  std::set<std::string> known;
  for (std::size_t at = 0; at < header.titles.size(); ++at)
    if (direction_of(header.titles[at]) || std::ranges::count(header.positions, at) > 0)
      known.insert(header.titles[at]);
  return known.size();
}

Header HeaderReader::header_of(Cells cells) const {
  Header header{std::move(cells), {}, std::vector<std::optional<std::size_t>>(columns.size())};
  for (const std::string &cell : header.cells) {
    const std::string &title = header.titles.emplace_back(title_of(cell));
    for (std::size_t c = 0; c < columns.size(); ++c)
      if (!header.positions[c] && columns[c].has_title(title)) {
        header.positions[c] = header.titles.size() - 1;
        break;
      }
  }
  return header;
}

std::optional<Header> HeaderReader::read(std::string_view line, bool is_comment) const {
  const std::optional<std::string_view> list = after_label(line);
  std::optional<Header> best;
  for (const char candidate : {separator, ',', ';', '|', '\t', blanks}) {
    Header header = header_of(cells_of(list.value_or(line), candidate));
    const std::size_t n_cells = header.cells.size();
    bool names_all_required = true;
    for (std::size_t c = 0; c < columns.size(); ++c)
      names_all_required &= header.positions[c] || !columns[c].is_required();
    // A row may end in empty cells. Free text that happens to hold "x" or "time" is no header.
    const bool fits = n_cells == width || (n_cells > width && candidate != blanks);
    const bool convincing = 2 * n_known(header) > n_cells || (names_all_required && !is_comment);
    const bool is_sentence = is_comment && std::ranges::any_of(header.titles, is_prose);
    if (fits && convincing && !is_sentence && (!best || n_known(header) > n_known(*best)))
      best = std::move(header);
  }
  std::optional<Header> among_words = read_among_words(line);
  return among_words && (!best || n_known(*among_words) > n_known(*best)) ? among_words : best;
}

/// Reads lines such as "Marmousi x z rho vp in SI units".
std::optional<Header> HeaderReader::read_among_words(std::string_view line) const {
  const std::optional<std::string_view> list = after_label(line);
  std::vector<Cells> runs(1);
  for (const std::string &word : words_of(list.value_or(line)))
    if (is_known(title_of(word)))
      runs.back().push_back(word);
    else if (!list)
      runs.emplace_back();
  for (Cells &run : runs)
    if (Header header = header_of(std::move(run)); width > 1 && header.cells.size() == width &&
                                                   n_known(header) == width &&
                                                   (list || is_coordinate(header.titles[0])))
      return header;
  return std::nullopt;
}

std::optional<Header> HeaderReader::read_foreign(std::string_view line, bool is_comment) const {
  const std::optional<std::string_view> list = after_label(line);
  if (has_only_units(line))
    return std::nullopt;
  for (const char candidate : {separator, ',', ';', blanks}) {
    Header header = header_of(cells_of(list.value_or(line), candidate));
    if (header.cells.size() != width || std::ranges::any_of(header.titles, is_prose) ||
        std::ranges::any_of(header.cells, is_number))
      continue;
    const bool has_cells_like_the_rows =
        !is_comment && candidate == separator && separator != blanks &&
        std::ranges::all_of(header.cells, [](auto &cell) { return words_of(cell).size() <= 1; });
    const auto n_coordinates =
        std::ranges::count_if(header.titles, [&](auto &title) { return is_coordinate(title); });
    // "Format: plain text" has a label too.
    const bool is_announced =
        list && (n_known(header) > 0 || normal_name(line).find("col") != std::string::npos);
    if (is_announced || has_cells_like_the_rows ||
        (n_known(header) > 1 &&
         n_coordinates >= std::ranges::count(columns, Role::coordinate, &Column::role)))
      return header;
  }
  return std::nullopt;
}

std::optional<std::size_t> HeaderReader::wrong_count(std::string_view line, bool is_comment) const {
  const std::optional<std::string_view> list = after_label(line);
  const Header header = header_of(words_of(list.value_or(line)));
  const std::size_t n_words = header.cells.size(), n_names = n_known(header);
  if (n_names < 2 || n_words == width || (!list && n_names < n_words))
    return std::nullopt;
  // A comment may leave out a column, or open with what the rows are: "# station x y".
  const bool has_heading = n_words == width + 1 && !is_coordinate(header.titles[0]);
  if (is_comment && !list && (n_words < width || has_heading))
    return std::nullopt;
  return n_words;
}

std::vector<Cells> HeaderReader::enumerations(std::string_view line) const {
  std::vector<Cells> lists(1);
  for (const std::string &word : words_of(line)) {
    if (std::string title = title_of(word); is_known(title))
      lists.back().push_back(std::move(title));
    else if (title != "and" && title != "in" && title != "then" && !has_only_units(word))
      lists.emplace_back();
  }
  return lists;
}

std::optional<std::string> HeaderReader::subject(std::string_view line) const {
  const Cells words = words_of(line);
  if (words.size() == 1 || is_numbered(line))
    for (const std::string &word : words)
      if (const std::string title = title_of(word); is_known(title))
        return title;
  return std::nullopt;
}

bool HeaderReader::contradict_the_order(const Cells &names) const {
  // Prose puts values before coordinates, as in "speed at x, y", so each kind is checked by itself.
  std::vector<int> directions, values;
  const auto note = [](std::vector<int> &seen, int item) {
    if (std::ranges::count(seen, item) == 0)
      seen.push_back(item);
  };
  for (const std::string &name : names) {
    const auto column =
        std::ranges::find_if(columns, [&](const Column &c) { return c.has_title(name); });
    if (const std::optional<int> direction = direction_of(name))
      note(directions, *direction);
    else if (column != columns.end() && column->role != Role::name &&
             column->role != Role::coordinate)
      note(values, static_cast<int>(column - columns.begin()));
  }
  const auto is_mentioned = [&](const std::string &title) {
    return std::ranges::count(names, title) > 0;
  };
  const bool needs_a_header = std::ranges::any_of(columns, [&](const Column &column) {
    return column.role == Role::titled_value && std::ranges::all_of(column.titles, is_mentioned);
  });
  const auto n_coordinates = std::ranges::count(columns, Role::coordinate, &Column::role);
  return (n_coordinates > 1 && !std::ranges::is_sorted(directions)) ||
         (std::ssize(values) + n_coordinates <= static_cast<long>(width) &&
          !std::ranges::is_sorted(values)) ||
         (needs_a_header && static_cast<long>(width) > n_coordinates + 1);
}

} // namespace leapwave

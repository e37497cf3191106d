#include <leapwave/input/table_reader.h>

#include "table_dialect.h"
#include "table_header.h"
#include "table_titles.h"
#include "table_units.h"

#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/base/words.h>

#include <algorithm>

// This file interprets the lines above a table's first row.

namespace leapwave {
namespace {

bool resembles_number(std::string_view word) {
  const std::size_t n_like =
      std::ranges::count_if(word, [](char c) { return (c >= '0' && c <= '9') || c == '.'; });
  return 2 * n_like > word.size() || same_name(word, "nan") || word.starts_with('#');
}

} // namespace

/// A first row with a slip in it must not pass for a title.
void TableReader::check_is_no_row(const Line &line) const {
  Fields words;
  split_fields(line.text, separator, words);
  std::size_t n_numbers = 0, n_others = 0;
  for (std::size_t i = 0; i < words.size(); ++i)
    if (i >= width || holds_number(i))
      ++(is_number(words[i]) || (words.size() == width && resembles_number(words[i])) ? n_numbers
                                                                                      : n_others);
  bool is_row = n_numbers > 0 && n_others <= n_numbers;
  if (words.size() == 1)
    is_row =
        is_row || choose_separator({line.text}, std::max<std::size_t>(2, n_required())).separator;
  if (is_row)
    refuse(line.number, concat('"', excerpt(line.text), "\" is not like the rows below it, ",
                               "whose columns are ", list_of_columns(columns),
                               ". Mend it or, if it is a title, start it with #."));
}

void TableReader::find_header() {
  const HeaderReader reader(columns, width, separator);
  const auto adopt = [&](std::optional<Header> found, const Line &line) {
    if (found) {
      header = std::move(found->titles);
      header_cells = std::move(found->cells);
      titled = std::move(found->positions);
      header_line = line.number;
      width = header.size();
    }
    return found.has_value();
  };
  for (auto line = above.rbegin(); line != above.rend(); ++line) {
    if (adopt(reader.read(line->text, line->is_comment), *line))
      return;
    if (const auto count = reader.wrong_count(line->text, line->is_comment))
      refuse(line->number, concat("the header \"", excerpt(trimmed(line->text)), "\" names ",
                                  *count, " columns, and line ", first_row, " has ", width,
                                  ". Name each column, quote names that hold blanks, and write ",
                                  "decimals with a point."));
    if (!line->is_comment)
      check_is_no_row(*line);
  }
  for (auto line = above.rbegin(); line != above.rend(); ++line)
    if (adopt(reader.read_foreign(line->text, line->is_comment), *line))
      break;
  // Unknown titles leave the columns in their usual order, which other lines may speak against.
  if (std::ranges::none_of(titled, [](auto position) { return position.has_value(); }))
    check_nothing_names_columns();
}

void TableReader::check_nothing_names_columns() const {
  const HeaderReader reader(columns, width, separator);
  // Some files give each column a line of its own.
  std::vector<std::string> subjects;
  for (const Line &line : above) {
    if (line.number == header_line)
      continue;
    if (const auto subject = reader.subject(line.text);
        subject && std::ranges::count(subjects, *subject) == 0)
      subjects.push_back(*subject);
    const auto contradicts = [&](const auto &names) { return reader.contradict_the_order(names); };
    if (std::ranges::any_of(reader.enumerations(line.text), contradicts) || contradicts(subjects))
      refuse(line.number,
             concat('"', excerpt(trimmed(line.text)), "\" seems to speak of other columns than ",
                    list_of_columns(columns), ", in this order. Put a header directly above the ",
                    "rows, with one name for each column and nothing else."));
  }
}

void TableReader::check_directions(const std::vector<std::optional<std::size_t>> &found) const {
  const auto n_coordinates = std::ranges::count(columns, Column::Role::coordinate, &Column::role);
  for (int d = 0; d < n_coordinates; ++d) {
    // The last coordinate may be any that is left: z in a vertical section, or depth in a column.
    const int direction = direction_of(title(*found[d])).value_or(d);
    if (direction < d || (direction > d && d + 1 < n_coordinates))
      refuse(header_line, concat("column ", *found[d] + 1, ", ", title(*found[d]),
                                 ", would be read as ", columns[d].titles[0], ". Name the columns ",
                                 list_of_columns(columns), " in the header."));
  }
}

void TableReader::add_warnings(std::vector<std::string> &warnings,
                               std::span<const std::size_t> converted) const {
  const bool with_times = names_a_column("time");
  std::vector<std::string> units;
  for (std::size_t position = 0; position < header_cells.size(); ++position)
    if (is_read[position] && std::ranges::count(converted, position) == 0 &&
        has_scaled_unit(header_cells[position], with_times))
      units.push_back(concat('"', excerpt(header_cells[position]), '"'));
  long line_of_units = header_line;
  for (auto line = above.rbegin(); line != above.rend() && units.empty() && converted.empty();
       ++line) {
    // The header's cells are judged above, but it may also hold words between and after them.
    const auto unit = scaled_unit_in_remark(line->text, with_times);
    const auto holds_it = [&](const std::string &cell) { return cell.find(*unit) != cell.npos; };
    if (unit && (line->number != header_line || std::ranges::none_of(header_cells, holds_it))) {
      units.push_back(concat('"', excerpt(*unit), '"'));
      line_of_units = line->number;
    }
  }
  if (!units.empty())
    warnings.push_back(concat("in ", name, ":", line_of_units, ", the units of ",
                              list_of_names(units, "and"), " are not converted: the numbers are ",
                              "taken as they stand. Convert them or, if the whole case is in ",
                              "these units, remove the units from the line."));

  // With several columns of values, a mix-up of their order would show nowhere else.
  if (has_header() || above.empty() || std::ranges::count(is_read, true) <= long(n_required()) ||
      columns.back().role == Column::Role::name)
    return;
  if (const Line &line = above.back();
      !line.is_comment && !has_only_units(line.text) && words_of(line.text).size() == width)
    warnings.push_back(concat("in ", name, ":", line.number, ", \"", excerpt(trimmed(line.text)),
                              "\" is taken for a title, and the columns for ",
                              list_of_columns(columns), ". Use these names if it is a header, ",
                              "or else start it with #."));
}

} // namespace leapwave

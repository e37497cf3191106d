#include <leapwave/input/table_reader.h>

#include "table_dialect.h"

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/base/words.h>
#include <leapwave/input/text_file.h>
#include <leapwave/problem/limits.h>

#include <algorithm>

namespace leapwave {
namespace {

/// The separator is chosen from so many lines, which must include the first row.
constexpr std::size_t n_sampled_lines = 300;

bool is_axis(const std::string &title) {
  return title == "x" || title == "y" || title == "z";
}

/// The mark in 6" opens no quote.
bool has_open_quote(std::string_view line) {
  const std::size_t last = line.rfind('"');
  return last != std::string_view::npos && std::ranges::count(line, '"') % 2 == 1 &&
         (last == 0 || std::string_view(" \t,;|").find(line[last - 1]) != std::string_view::npos);
}

bool could_group_thousands(std::string_view number) {
  number.remove_prefix(number.find_first_of("0123456789,"));
  const std::size_t comma = number.find(',');
  return comma >= 1 && comma <= 3 && number[0] != '0' && number.size() == comma + 4 &&
         number.find_first_not_of("0123456789,") == std::string_view::npos;
}

} // namespace

TableReader::TableReader(const std::filesystem::path &file, std::uintmax_t max_bytes,
                         Columns columns)
    : TableReader(file.string(), read_text(file, max_bytes), std::move(columns)) {}

TableReader::TableReader(std::string file_name, std::string text, Columns wanted)
    : name(std::move(file_name)), content(std::move(text)), columns(std::move(wanted)),
      rest(content), titled(columns.size()) {
  detect_separator();
  for (std::optional<Line> line; (line = take()); above.push_back(*line)) {
    split_fields(line->text, separator, fields);
    if (!line->is_comment && std::ranges::count_if(fields, is_number) >= long(n_required()))
      break;
    if (above.size() > 2 * n_sampled_lines)
      above.erase(above.begin(), above.begin() + n_sampled_lines);
  }
  width = fields.size();
  margin = std::ranges::find_if_not(fields, &std::string_view::empty) - fields.begin();
  first_row = line_number;
  find_header();
  is_read.resize(width);
}

std::size_t TableReader::n_required() const {
  return std::ranges::count_if(columns, &Column::is_required);
}

bool TableReader::names_a_column(const std::string &word) const {
  return std::ranges::any_of(columns, [&](const Column &column) { return column.has_title(word); });
}

std::optional<TableReader::Line> TableReader::take() {
  while (!rest.empty()) {
    const std::string_view text = take_line(rest);
    ++line_number;
    if (text.size() > limits::table_line_length)
      refuse(concat("the line has ", text.size(), " characters, and the limit is ",
                    limits::table_line_length, ". Give each row a line of its own."));
    if (const auto comment = comment_in(text))
      return Line{line_number, *comment, true};
    if (has_open_quote(text))
      refuse("a quote is not closed. Keep each row on one line, without line breaks in its cells.");
    if (trimmed(text).find_first_not_of(" \t,;|\"") != std::string_view::npos)
      return Line{line_number, text, false};
  }
  return std::nullopt;
}

void TableReader::detect_separator() {
  std::vector<std::string_view> texts;
  std::vector<long> numbers;
  for (std::optional<Line> line; texts.size() < n_sampled_lines && (line = take());)
    if (!line->is_comment) {
      texts.push_back(line->text);
      numbers.push_back(line->number);
    }
  if (texts.empty())
    throw InputError(concat(name, " has no rows. Its columns are ", list_of_columns(columns), "."));
  const SeparatorChoice choice = choose_separator(texts, n_required());
  if (!choice.separator)
    refuse(numbers.back(),
           concat("neither \"", excerpt(texts.back()), "\" nor a line above it has ", n_required(),
                  " numbers. The columns are ", list_of_columns(columns), "."));
  if (const auto i = choice.ambiguous_line)
    refuse(numbers[*i], concat("in \"", excerpt(texts[*i]), "\" it is unclear what separates the ",
                               "columns. Put semicolons between them."));
  separator = *choice.separator;
  rest = content;
  line_number = 0;
}

bool TableReader::next_row() {
  std::optional<Line> line;
  while ((line = take()) && line->is_comment) {
  }
  if (!line) {
    if (with_comma.number > 0 && commas_could_group)
      refuse(with_comma.number,
             concat("the comma in \"", with_comma.text, "\" may mark decimals or thousands. ",
                    "Write decimals with a point, and thousands without a mark."));
    return false;
  }
  split_fields(line->text, separator, fields);
  if (fields.size() > width)
    refuse(concat('"', excerpt(line->text), "\" has ", fields.size(), " columns, and the first ",
                  "row has ", width, ". Quote names that hold the separator."));
  // The first row's empty cells were taken for a margin, which would shift all columns.
  for (std::size_t position = 0; header.empty() && position < margin; ++position)
    if (holds_number(position))
      refuse(first_row, concat("column ", position + 1, " has no value, but has one in line ",
                               line_number, ". Fill it in, or name the columns in a header."));
  return true;
}

bool TableReader::holds_number(std::size_t position) const {
  return position < fields.size() && is_number(fields[position]);
}

std::string TableReader::text(std::size_t position) const {
  std::string plain;
  const std::string_view field = position < fields.size() ? fields[position] : "";
  for (std::size_t i = 0; i < field.size(); i += field.substr(i, 2) == "\"\"" ? 2 : 1)
    plain += field[i];
  return plain;
}

double TableReader::number(std::size_t position) {
  if (position >= fields.size() || fields[position].empty())
    refuse(concat("column ", position + 1, " has no value. The columns are ",
                  list_of_columns(columns), ", with the same separator in every row."));
  const std::string_view field = fields[position];
  const char mark = field.find(',') == std::string_view::npos ? '.' : ',';
  const std::optional<double> value = parse_number(field, mark);
  if (!value)
    refuse(concat('"', excerpt(field), "\" in column ", position + 1, " is not a finite number. ",
                  "Write it without units or marks for thousands, or start the line with #."));
  is_read[position] = true;
  if (mark == ',')
    commas_could_group = commas_could_group && could_group_thousands(field);
  Line &first = mark == ',' ? with_comma : with_point;
  if (first.number == 0 && field.find(mark) != std::string_view::npos)
    first = {line_number, field};
  if (with_comma.number > 0 && with_point.number > 0)
    refuse(concat('"', with_comma.text, "\" in line ", with_comma.number, " has a comma and \"",
                  with_point.text, "\" in line ", with_point.number, " has a point. Use one ",
                  "decimal mark, and none for thousands."));
  return *value;
}

std::string TableReader::title(std::size_t position) const {
  return position < header.size() ? header[position] : "";
}

std::vector<std::size_t> TableReader::other_positions() const {
  std::vector<std::size_t> others;
  // Spreadsheets leave columns empty on the left, and data frames put an untitled index there.
  for (std::size_t position = header.empty() ? margin : 0; position < width; ++position)
    if (std::ranges::count(titled, position) == 0 && (header.empty() || !header[position].empty()))
      others.push_back(position);
  return others;
}

std::vector<std::optional<std::size_t>> TableReader::positions() const {
  std::vector<std::optional<std::size_t>> found = titled;
  std::vector<std::size_t> others = other_positions();
  // A header's "z" is the second coordinate of a vertical section, wherever it stands.
  if (titled[0])
    std::stable_partition(others.begin(), others.end(),
                          [&](std::size_t at) { return is_axis(title(at)); });
  auto next = others.begin();
  for (std::size_t c = 0; c < columns.size(); ++c) {
    // Under a header, an optional column counts only by its name.
    const bool counts_by_order = columns[c].is_required() ||
                                 (header.empty() && columns[c].role != Column::Role::titled_value);
    if (!found[c] && next != others.end() && counts_by_order)
      found[c] = *next++;
    if (!found[c] && columns[c].is_required())
      refuse_columns();
  }
  // A further column of numbers may be the one that is meant, unless the header names them all.
  bool all_titled = true;
  for (std::size_t c = 0; c < columns.size(); ++c)
    all_titled &= titled[c] || columns[c].role == Column::Role::titled_value ||
                  (columns[c].role == Column::Role::coordinate && is_axis(title(*found[c])));
  for (; next != others.end(); ++next)
    if (is_axis(title(*next)) || names_a_column(title(*next)) ||
        (!all_titled && holds_number(*next)))
      refuse_columns();
  check_directions(found);
  return found;
}

std::string TableReader::place() const {
  return concat(name, ":", has_header() ? header_line : first_row);
}

void TableReader::refuse(long line, const std::string &problem) const {
  throw InputError(concat(name, ":", line, ": ", problem));
}

void TableReader::refuse_columns() const {
  refuse(concat("the table has ", width, " columns",
                header.empty() ? "" : concat(" (", excerpt(list_of_names(header, "and")), ")"),
                ", but should have ", list_of_columns(columns), ". Name them so in a header, ",
                columns[0].titles[0] == "x" ? "check Dimension, " : "",
                "and keep the separator out of numbers and names."));
}

} // namespace leapwave

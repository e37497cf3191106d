#include <leapwave/input/table_reader.h>

#include "table_dialect.h"

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/input/limits.h>
#include <leapwave/input/names.h>
#include <leapwave/input/text_file.h>
#include <leapwave/input/words.h>

#include <algorithm>

namespace leapwave {
namespace {

/// The lines from which the separator is chosen; the first row must be among them.
constexpr std::size_t n_sampled_lines = 300;

/// "x (m)", "X[m]" and "x_km" all name x.
std::string first_word(std::string_view title) {
  std::string word = normal_name(title);
  return word.substr(0, word.find_first_of(" _([/-:.", 1));
}

bool is_axis(const std::string &title) {
  return title == "x" || title == "y" || title == "z";
}

/// The mark in 6" opens no quote.
bool has_open_quote(std::string_view line) {
  const std::size_t last = line.rfind('"');
  return last != std::string_view::npos && std::ranges::count(line, '"') % 2 == 1 &&
         (last == 0 || std::string_view(" \t,;|").find(line[last - 1]) != std::string_view::npos);
}

/// As O.5 and NaN do.
bool resembles_number(std::string_view word) {
  const std::size_t n_like =
      std::ranges::count_if(word, [](char c) { return (c >= '0' && c <= '9') || c == '.'; });
  return 2 * n_like > word.size() || same_name(word, "nan") || word.starts_with('#');
}

/// As in 1,500.
bool could_group_thousands(std::string_view number) {
  number.remove_prefix(number.find_first_of("0123456789,"));
  const std::size_t comma = number.find(',');
  return comma >= 1 && comma <= 3 && number[0] != '0' && number.size() == comma + 4 &&
         number.find_first_not_of("0123456789,") == std::string_view::npos;
}

} // namespace

std::vector<Column> coordinate_columns(int dimension) {
  std::vector<Column> columns{{{"x", "east", "easting"}}, {{"y", "north", "northing"}}, {{"z"}}};
  columns.resize(dimension);
  return columns;
}

TableReader::TableReader(const std::filesystem::path &file, std::uintmax_t max_bytes,
                         std::vector<Column> wanted)
    : name(file.string()), content(read_text(file, max_bytes)), columns(std::move(wanted)),
      rest(content), titled(columns.size()) {
  detect_separator();
  std::vector<Line> above;
  for (std::optional<Line> line; (line = take()); above.push_back(*line)) {
    split_fields(line->text, separator, fields);
    if (!line->is_comment && std::ranges::count_if(fields, is_number) >= long(n_required()))
      break;
    if (above.size() > 2 * n_sampled_lines)
      above.erase(above.begin(), above.begin() + n_sampled_lines);
  }
  width = fields.size();
  margin = std::ranges::find_if_not(fields, &std::string_view::empty) - fields.begin();
  for (auto line = above.rbegin(); line != above.rend() && !adopt_header(*line); ++line)
    if (!line->is_comment)
      check_is_no_row(*line);
}

std::size_t TableReader::n_required() const {
  return std::ranges::count(columns, true, &Column::required);
}

bool TableReader::names_a_column(const std::string &word) const {
  return std::ranges::any_of(
      columns, [&](const Column &column) { return std::ranges::count(column.titles, word) > 0; });
}

std::string TableReader::expected_columns() const {
  std::string list;
  for (const Column &column : columns)
    list +=
        concat(list.empty() ? "" : ", ", column.required ? "" : "optionally ", column.titles[0]);
  return list;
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
    throw InputError(concat(name, " has no rows. Its columns are ", expected_columns(), "."));
  const SeparatorChoice choice = choose_separator(texts, n_required());
  if (!choice.separator)
    refuse(numbers.back(),
           concat("neither \"", excerpt(texts.back()), "\" nor a line above it has ", n_required(),
                  " numbers. The columns are ", expected_columns(), "."));
  if (const auto i = choice.ambiguous_line)
    refuse(numbers[*i], concat("in \"", excerpt(texts[*i]), "\" it is unclear what separates the ",
                               "columns. Put semicolons between them."));
  separator = *choice.separator;
  rest = content;
  line_number = 0;
}

/// A first row with a slip in it must not pass for a title.
void TableReader::check_is_no_row(const Line &above) const {
  Fields words;
  split_fields(above.text, separator, words);
  std::size_t n_numbers = 0, n_others = 0;
  for (std::size_t i = 0; i < words.size(); ++i)
    if (i >= width || holds_number(i))
      ++(is_number(words[i]) || (words.size() == width && resembles_number(words[i])) ? n_numbers
                                                                                      : n_others);
  bool is_row = n_numbers > 0 && n_others <= n_numbers;
  if (words.size() == 1)
    is_row =
        is_row || choose_separator({above.text}, std::max<std::size_t>(2, n_required())).separator;
  if (is_row)
    refuse(above.number, concat('"', excerpt(above.text), "\" is not like the rows below it, ",
                                "whose columns are ", expected_columns(),
                                ". Mend it or, if it is a title, start it with #."));
}

bool TableReader::adopt_header(const Line &line) {
  for (const char candidate : {separator, ',', blanks}) {
    Fields words;
    split_fields(line.text, candidate, words);
    if (candidate == blanks)
      std::erase_if(words,
                    [](auto word) { return word.starts_with('(') || word.starts_with('['); });
    std::vector<std::string> titles;
    std::vector<std::optional<std::size_t>> found(columns.size());
    std::size_t n_known = 0, n_required_found = 0;
    for (const std::string_view word : words) {
      const std::string &title = titles.emplace_back(first_word(word));
      bool known = is_axis(title);
      for (std::size_t c = 0; c < columns.size(); ++c)
        if (!found[c] && std::ranges::count(columns[c].titles, title) > 0) {
          found[c] = titles.size() - 1;
          n_required_found += columns[c].required ? 1 : 0;
          known = true;
        }
      n_known += known ? 1 : 0;
    }
    // Free text that happens to hold "x" or "time" is no header.
    const bool fits = titles.size() == width || (titles.size() > width && candidate != blanks);
    const bool convincing =
        2 * n_known > titles.size() || (n_required_found == n_required() && !line.is_comment);
    if (fits && convincing) {
      header = titles;
      titled = found;
      width = titles.size();
      return true;
    }
    if (!line.is_comment && n_known == titles.size() && n_known > 1)
      refuse(line.number, concat("the header names ", n_known, " columns, and line ", line_number,
                                 " has ", width, ". Name each column, quote names that hold ",
                                 "blanks, and write decimals with a point."));
  }
  return false;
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
    refuse(concat("column ", position + 1, " has no value. The columns are ", expected_columns(),
                  ", with the same separator in every row."));
  const std::string_view field = fields[position];
  const char mark = field.find(',') == std::string_view::npos ? '.' : ',';
  const std::optional<double> value = parse_number(field, mark);
  if (!value)
    refuse(concat('"', excerpt(field), "\" in column ", position + 1, " is not a finite number. ",
                  "Write it without units or marks for thousands, or start the line with #."));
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
  const std::vector<std::size_t> others = other_positions();
  auto next = others.begin();
  for (std::size_t c = 0; c < columns.size(); ++c) {
    // Under a header, an optional column counts only by its name.
    if (!found[c] && next != others.end() && (columns[c].required || header.empty()))
      found[c] = *next++;
    if (!found[c] && columns[c].required)
      refuse_columns();
  }
  // A further column of numbers may be the one that is meant, unless the header names them all.
  const bool all_titled = std::ranges::all_of(titled, [](auto at) { return at.has_value(); });
  for (; next != others.end(); ++next)
    if (is_axis(title(*next)) || names_a_column(title(*next)) ||
        (!all_titled && holds_number(*next)))
      refuse_columns();
  return found;
}

void TableReader::refuse(long line, const std::string &problem) const {
  throw InputError(concat(name, ":", line, ": ", problem));
}

void TableReader::refuse_columns() const {
  refuse(concat("the table has ", width, " columns",
                header.empty() ? "" : concat(" (", excerpt(list_of_names(header, "and")), ")"),
                ", but should have ", expected_columns(), ". Name them so in a header, ",
                columns[0].titles[0] == "x" ? "check Dimension, " : "",
                "and keep the separator out of numbers and names."));
}

} // namespace leapwave

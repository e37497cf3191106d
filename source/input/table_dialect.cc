#include "table_dialect.h"

#include <leapwave/base/words.h>

#include <algorithm>
#include <array>

namespace leapwave {
namespace {

constexpr auto nowhere = std::string_view::npos;

/// A spreadsheet's "#N/A" is a missing value, not a remark.
bool starts_with_error_cell(std::string_view text) {
  constexpr std::array errors{"#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?"};
  return std::ranges::any_of(errors, [&](const char *error) { return text.starts_with(error); });
}

/// The "#" in a name such as "Mic #1" opens no comment.
std::string_view before_comment(std::string_view line) {
  bool quoted = false;
  for (std::size_t i = 1; i < line.size(); ++i) {
    quoted ^= line[i - 1] == '"';
    if (quoted || (line[i] != '#' && line[i] != '!') || (line[i - 1] != ' ' && line[i - 1] != '\t'))
      continue;
    if (starts_with_error_cell(line.substr(i)))
      continue;
    if (i + 1 == line.size() || line[i + 1] < '0' || line[i + 1] > '9')
      return line.substr(0, i);
  }
  return line;
}

std::size_t blank_length(std::string_view line, std::size_t i) {
  return line[i] == ' ' || line[i] == '\t'                    ? 1
         : line[i] == '\xC2' && line.substr(i, 2) == "\u00A0" ? 2
                                                              : 0;
}

std::size_t end_of_quote(std::string_view text) {
  if (!text.starts_with('"'))
    return 0;
  std::size_t end = text.find('"', 1);
  while (end != nowhere && text.substr(end, 2) == "\"\"")
    end = text.find('"', end + 2);
  return end == nowhere ? 0 : end;
}

/// In "-10, 1, 1" the commas separate, although "-10," could be a number with a decimal comma.
long count_numbers(const Fields &fields, char separator) {
  const bool may_be_list = separator == blanks || separator == '\t' || fields.size() == 1;
  return std::ranges::count_if(fields, [&](std::string_view field) {
    return is_number(field) && !(may_be_list && (field.starts_with(',') || field.ends_with(',')));
  });
}

/// Fits compare member by member, and more is better.
struct Fit {
  long n_rows = 0, fewer_words = 0, has_header = 0, fewer_numbers = 0;
  auto operator<=>(const Fit &) const = default;
};

Fit fit_of(char separator, const std::vector<std::string_view> &lines, std::size_t n_numbers) {
  Fit fit;
  Fields fields;
  std::size_t n_fields_above = 0;
  for (const std::string_view line : lines) {
    split_fields(line, separator, fields);
    const long n_found = count_numbers(fields, separator);
    if (n_found >= static_cast<long>(n_numbers)) {
      if (fit.n_rows++ == 0)
        fit.has_header = fields.size() > 1 && fields.size() == n_fields_above;
      fit.fewer_words -= std::ssize(fields) - n_found - std::ranges::count(fields, "");
      fit.fewer_numbers -= n_found;
    }
    n_fields_above = fields.size();
  }
  return fit;
}

/// Of the lines that have enough numbers to be rows.
struct RowShape {
  bool has_one_width = true, has_gaps = false;
};

RowShape shape_of(char separator, const std::vector<std::string_view> &lines,
                  std::size_t n_numbers) {
  RowShape shape;
  Fields fields;
  std::size_t width = 0;
  for (const std::string_view line : lines) {
    split_fields(line, separator, fields);
    if (count_numbers(fields, separator) < static_cast<long>(n_numbers))
      continue;
    shape.has_one_width &= width == 0 || width == fields.size();
    width = fields.size();
    const auto first = std::ranges::find_if_not(fields, &std::string_view::empty);
    shape.has_gaps |= std::find(first, fields.end(), "") != fields.end();
  }
  return shape;
}

/// Whether doubled tabs only line the columns up. They mark empty cells if the rows would
/// otherwise differ in width, or if a header counts those cells.
bool tabs_only_align(const std::vector<std::string_view> &lines, std::size_t n_numbers,
                     bool has_header) {
  const RowShape by_tabs = shape_of('\t', lines, n_numbers);
  return by_tabs.has_gaps && !(has_header && by_tabs.has_one_width) &&
         shape_of(blanks, lines, n_numbers).has_one_width;
}

} // namespace

std::optional<std::string_view> comment_in(std::string_view line) {
  line = trimmed(line);
  if (starts_with_error_cell(line))
    return std::nullopt;
  if (line.starts_with("\"#") && end_of_quote(line) > 0 && line.substr(2).starts_with(' '))
    return line.substr(2);
  if (line.empty() ||
      !(line[0] == '#' || line[0] == '%' || line[0] == '!' || line.starts_with("//")))
    return std::nullopt;
  return line.substr(std::min(line.find_first_not_of("#%!/"), line.size()));
}

void split_fields(std::string_view line, char separator, Fields &fields) {
  fields.clear();
  line = before_comment(line);
  while (!line.empty()) {
    while (!line.empty() && blank_length(line, 0) > 0 && (separator != '\t' || line[0] != '\t'))
      line.remove_prefix(blank_length(line, 0));
    std::size_t end = end_of_quote(line);
    while (end < line.size() &&
           (separator == blanks ? blank_length(line, end) == 0 : line[end] != separator))
      ++end;
    fields.push_back(trimmed(unquoted(trimmed(line.substr(0, end)))));
    line.remove_prefix(separator == blanks ? end : std::min(end + 1, line.size()));
  }
  while (!fields.empty() && fields.back().empty())
    fields.pop_back();
}

bool is_number(std::string_view field) {
  return parse_number(field, '.') || parse_number(field, ',');
}

SeparatorChoice choose_separator(const std::vector<std::string_view> &lines,
                                 std::size_t n_numbers) {
  constexpr std::array separators{';', '\t', ',', '|', blanks};
  std::array<Fit, separators.size()> fits;
  for (std::size_t s = 0; s < separators.size(); ++s)
    fits[s] = fit_of(separators[s], lines, n_numbers);
  const std::size_t best = std::ranges::max_element(fits) - fits.begin();
  if (fits[best].n_rows == 0)
    return {};
  if (separators[best] == '\t' && fits[best] == fits.back() &&
      tabs_only_align(lines, n_numbers, fits[best].has_header != 0))
    return {blanks, std::nullopt};
  Fields ours, theirs;
  for (std::size_t s = best + 1; s < separators.size(); ++s)
    for (std::size_t i = 0; i < lines.size() && fits[s] == fits[best]; ++i) {
      split_fields(lines[i], separators[best], ours);
      split_fields(lines[i], separators[s], theirs);
      for (Fields *fields : {&ours, &theirs})
        std::erase_if(*fields, [](std::string_view field) { return !is_number(field); });
      if (ours.size() >= n_numbers && ours != theirs)
        return {separators[best], i};
    }
  return {separators[best], std::nullopt};
}

} // namespace leapwave

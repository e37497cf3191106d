#pragma once

#include <leapwave/input/column.h>

#include <optional>
#include <string_view>

namespace leapwave {

/// A line above a table's rows, taken as the names of their columns.
struct Header {
  /// For each position, the cell as written and the word that names it, as "X (km)" and "x".
  std::vector<std::string> cells, titles;
  /// For each column, the position at which it is named.
  std::vector<std::optional<std::size_t>> positions;
};

/// Tells headers from titles and remarks, for rows of `width` fields.
class HeaderReader {
public:
  HeaderReader(const Columns &columns, std::size_t width, char separator)
      : columns(columns), width(width), separator(separator) {}

  /// The line as a header, if most of its cells are known names.
  std::optional<Header> read(std::string_view line, bool is_comment) const;

  /// The line as a header with few known names or none, if its form shows it to be one.
  std::optional<Header> read_foreign(std::string_view line, bool is_comment) const;

  /// For a line that is no header: how many columns it lists, if the rows cannot have those.
  std::optional<std::size_t> wrong_count(std::string_view line, bool is_comment) const;

  /// Each stretch of known names in a line, as in "a grid of density and speed".
  std::vector<std::vector<std::string>> enumerations(std::string_view line) const;

  /// The name that a line such as "column 3: density" is about.
  std::optional<std::string> subject(std::string_view line) const;

  /// Whether names, in this order, speak against the order of a table without a header.
  bool contradict_the_order(const std::vector<std::string> &names) const;

private:
  const Columns &columns;
  std::size_t width;
  char separator;

  bool is_coordinate(const std::string &title) const;
  bool is_known(const std::string &title) const;
  std::size_t n_known(const Header &header) const;
  Header header_of(std::vector<std::string> cells) const;
  std::optional<Header> read_among_words(std::string_view line) const;
};

} // namespace leapwave

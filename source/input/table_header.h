#pragma once

#include <leapwave/input/column.h>

#include <optional>
#include <string_view>

namespace leapwave {

struct Header {
  /// A cell is as written, such as "X (km)", and its title is the word "x".
  std::vector<std::string> cells, titles;
  /// The header names column i at positions[i].
  std::vector<std::optional<std::size_t>> positions;
};

/// Tells headers from titles and remarks, for rows of `width` fields.
class HeaderReader {
public:
  HeaderReader(const Columns &columns, std::size_t width, char separator)
      : columns(columns), width(width), separator(separator) {}

  /// Accepts the line if most of its cells are known names.
  std::optional<Header> read(std::string_view line, bool is_comment) const;

  /// Accepts a line with few known names or none, if it has the form of a header.
  std::optional<Header> read_foreign(std::string_view line, bool is_comment) const;

  /// Returns how many columns a rejected line lists, if the rows cannot have those.
  std::optional<std::size_t> wrong_count(std::string_view line, bool is_comment) const;

  /// Returns each run of known names, as in "a grid of density and speed".
  std::vector<std::vector<std::string>> enumerations(std::string_view line) const;

  /// Returns the name that a line such as "column 3: density" is about.
  std::optional<std::string> subject(std::string_view line) const;

  /// The order in question is that of a table without a header.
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

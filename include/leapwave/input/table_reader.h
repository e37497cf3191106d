#pragma once

#include <leapwave/input/column.h>

#include <filesystem>
#include <optional>
#include <span>
#include <string_view>

namespace leapwave {

/// Reads a text table row by row, whatever its encoding, separator and decimal mark, below any
/// title and header. Every failure is an InputError with the file and line.
class TableReader {
public:
  TableReader(const std::filesystem::path &file, std::uintmax_t max_bytes, Columns columns);
  TableReader(std::string name, std::string content, Columns columns);
  TableReader(const TableReader &) = delete;

  bool next_row();

  std::size_t n_columns() const { return width; }
  bool holds_number(std::size_t position) const;
  std::string text(std::size_t position) const;
  double number(std::size_t position);

  bool has_header() const { return !header.empty(); }

  const std::vector<std::optional<std::size_t>> &titled_positions() const { return titled; }

  std::vector<std::size_t> other_positions() const;

  /// The title is in lower case, and empty without a header.
  std::string title(std::size_t position) const;

  /// Finds the columns of an all-numeric table, by the header or else in order.
  std::vector<std::optional<std::size_t>> positions() const;

  /// Refuses a coordinate that would be read from a column with another direction's title.
  void check_directions(const std::vector<std::optional<std::size_t>> &found) const;

  /// Call this after the last row. The caller handles the units of the `converted` positions.
  void add_warnings(std::vector<std::string> &warnings,
                    std::span<const std::size_t> converted = {}) const;

  std::string place() const;

  long line() const { return line_number; }
  [[noreturn]] void refuse(const std::string &problem) const { refuse(line_number, problem); }
  [[noreturn]] void refuse(long line, const std::string &problem) const;
  [[noreturn]] void refuse_columns() const;

private:
  struct Line {
    long number = 0;
    std::string_view text;
    bool is_comment = false;
  };

  std::string name, content;
  Columns columns;
  std::string_view rest;
  long line_number = 0;
  char separator = 0;
  std::size_t width = 0, margin = 0;
  std::vector<std::string_view> fields;
  std::vector<Line> above;
  long first_row = 0, header_line = 0;
  /// These have an entry for each position.
  std::vector<std::string> header, header_cells;
  std::vector<bool> is_read;
  std::vector<std::optional<std::size_t>> titled;

  /// These note the first number with each decimal mark.
  Line with_point, with_comma;
  bool commas_could_group = true;

  std::size_t n_required() const;
  bool names_a_column(const std::string &word) const;
  std::optional<Line> take();
  void detect_separator();
  void check_is_no_row(const Line &line) const;
  void find_header();
  void check_nothing_names_columns() const;
};

} // namespace leapwave

#pragma once

#include <leapwave/import/scanner.h>

namespace leapwave {

/// A keyword line of an Abaqus input file, with the data lines under it.
struct AbaqusBlock {
  bool has(const std::string &option) const { return options.contains(option); }
  /// Empty if the option is not given.
  std::string option(const std::string &name) const;
  std::string required(const std::string &name) const;

  /// The keyword and the options' names are in lower case and without blanks.
  std::string keyword;
  std::map<std::string, std::string> options;
  /// At the keyword's line, for messages.
  Scanner header;
  /// Without comments and empty lines.
  std::vector<Scanner> lines;
};

/// The numbers in a data line, by column. A blank field keeps its column.
class AbaqusColumns {
public:
  explicit AbaqusColumns(const Scanner &line);

  /// Up to the last that is not blank.
  std::size_t size() const { return words.size(); }
  bool is_blank(std::size_t column) const { return column >= size() || words[column].empty(); }
  /// Refuses a blank.
  Scanner field(std::size_t column, std::string_view what) const;
  long integer(std::size_t column, std::string_view what) const;
  /// A blank is zero.
  double real(std::size_t column, std::string_view what) const;
  Point point(std::size_t first_column) const;

private:
  Scanner line;
  std::vector<std::string_view> words;
};

/// In lower case and without blanks, which Abaqus ignores.
std::string abaqus_word(std::string_view text);

/// Refuses the keywords that would make or move nodes and elements in ways that we do not follow.
std::vector<AbaqusBlock> split_abaqus_deck(std::string_view text, const std::string &file);

/// Trimmed and without their quotes. Empty fields at the end are left out.
std::vector<std::string> comma_separated(std::string_view line);

} // namespace leapwave

#pragma once

#include <leapwave/import/scanner.h>
#include <span>

namespace leapwave {

struct AbaqusBlock {
  bool has(const std::string &option) const { return options.contains(option); }
  std::string option(const std::string &name) const;
  std::string required(const std::string &name) const;

  /// The keyword and the options' names are in lower case and without blanks.
  std::string keyword;
  std::map<std::string, std::string> options;
  Scanner header;
  /// Comments and empty lines are left out.
  std::vector<Scanner> lines;
};

/// A blank field in a data line keeps its column.
class AbaqusColumns {
public:
  explicit AbaqusColumns(const Scanner &line);

  std::size_t size() const { return words.size(); }
  bool is_blank(std::size_t column) const { return column >= size() || words[column].empty(); }
  /// Refuses a blank field.
  Scanner field(std::size_t column, std::string_view what) const;
  long integer(std::size_t column, std::string_view what) const;
  /// A blank is zero.
  double real(std::size_t column, std::string_view what) const;
  Point point(std::size_t first_column) const;

private:
  Scanner line;
  std::vector<std::string_view> words;
};

/// Abaqus ignores letter case and blanks, so this removes both.
std::string abaqus_word(std::string_view text);

/// Refuses the keywords that would make or move nodes and elements in ways that we do not follow.
std::vector<AbaqusBlock> split_abaqus_deck(std::string_view text, const std::string &file);

std::vector<std::string> comma_separated(std::string_view line);

void place_instance(const AbaqusBlock &instance, std::span<Point> nodes);

} // namespace leapwave

#pragma once

#include <leapwave/import/scanner.h>

namespace leapwave {

/// A keyword line of an Abaqus input file, with the data lines under it.
struct AbaqusBlock {
  bool has(const std::string &option) const { return options.contains(option); }
  /// Empty if the option is not given.
  std::string option(const std::string &name) const;
  std::string required(const std::string &name) const;

  /// The keyword and the options' names are in lower case.
  std::string keyword;
  std::map<std::string, std::string> options;
  /// At the keyword's line, for messages.
  Scanner header;
  /// Without comments and empty lines.
  std::vector<Scanner> lines;
};

/// Refuses the keywords that would make or move nodes and elements in ways that we do not follow.
std::vector<AbaqusBlock> split_abaqus_deck(std::string_view text, const std::string &file);

/// Trimmed and without their quotes. Empty fields at the end are left out.
std::vector<std::string> comma_separated(std::string_view line);

/// From a name such as CPS4R or C3D10. Null if it is not supported.
const ElementType *abaqus_type(const std::string &name);

/// The corners of each side of an element, in the order S1, S2, …
const std::vector<std::vector<int>> &abaqus_sides(const ElementType &type);

} // namespace leapwave

#pragma once

#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace leapwave {

/// The numbers that a key takes.
struct Interval {
  double lowest = -std::numeric_limits<double>::infinity();
  double highest = std::numeric_limits<double>::infinity();
  bool without_lowest = false, whole = false;

  bool contains(double value) const;
  /// As in "a whole number from 1 to 6".
  std::string description() const;
};

/// The one declaration of a parameter, from which reading, checks and the manual follow.
struct Key {
  enum class Kind { text, formula, number, choice, path };

  /// "Section/Name", or "Name" at the top.
  std::string full_name;
  std::string default_value, meaning;
  Kind kind = Kind::text;
  Interval interval{};
  /// In the order of the enumeration that they are read into.
  std::vector<std::string> choices{};
  /// What a key of the kind `text` takes, as in "a list of points".
  std::string form{};

  std::string section() const;
  std::string name() const;
  /// What the key takes, for the manual.
  std::string description_of_values() const;
};

/// Section by section, those without one first.
const std::vector<Key> &all_keys();

/// Ignore letter case and runs of blanks. They throw an InputError, opened by `place`, that names
/// any valid name that is near.
const Key &find_key(std::string_view section, std::string_view name, const std::string &place);
std::string find_section(std::string_view section, const std::string &place);

} // namespace leapwave

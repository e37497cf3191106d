#pragma once

#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace leapwave {

struct Interval {
  double lowest = -std::numeric_limits<double>::infinity();
  double highest = std::numeric_limits<double>::infinity();
  bool without_lowest = false, whole = false;

  bool contains(double value) const;
  std::string description() const;
};

/// Reading, checks and the manual all follow from this one declaration.
struct Key {
  enum class Kind { text, formula, number, choice, path };

  /// It reads "Section/Name", or "Name" outside the subsections.
  std::string full_name;
  std::string default_value, meaning;
  Kind kind = Kind::text;
  Interval interval{};
  /// The order must match the enumeration that they are read into.
  std::vector<std::string> choices{};
  /// The form says what a `text` key takes, as in "a list of points".
  std::string form{};

  std::string section() const;
  std::string name() const;
  std::string description_of_values() const;
};

/// The keys come section by section, those without one first.
const std::vector<Key> &all_keys();

/// Both ignore letter case and runs of blanks. Their InputError, opened by `place`, suggests a
/// similar valid name.
const Key &find_key(std::string_view section, std::string_view name, const std::string &place);
std::string find_section(std::string_view section, const std::string &place);

} // namespace leapwave

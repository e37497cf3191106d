#pragma once

#include <leapwave/input/parameters.h>

#include <string_view>

namespace leapwave {

/// Returns a text such as "case.prm:12: Time/End = -1", which opens a message.
std::string origin_of(const Parameters &parameters, const std::string &key);

/// Turns the text of settings into checked values, and notes each in the parameters' identity.
class SettingReader {
public:
  /// Reads the Constants, which all other values may use.
  explicit SettingReader(Parameters &parameters);

  const std::string &text(const std::string &key) const;
  bool differs_from_default(const std::string &key) const;
  bool is_override(const std::string &key) const;
  void reset(const std::string &key);
  /// `key` does nothing while `selector` has its default. That is a slip, unless --set made it so.
  void require_unused(const std::string &key, const std::string &selector,
                      const std::string &remedy);
  /// Returns the given key, or else the first. One from --set replaces those in the file.
  std::string given_alternative(const std::vector<std::string> &keys);

  double number(const std::string &key);
  std::optional<double> number_or_auto(const std::string &key);
  int whole_number(const std::string &key) { return static_cast<int>(number(key)); }

  /// A single number stands for all `n`. `each` completes "one for each …".
  std::vector<double> numbers(const std::string &key, std::size_t n, const std::string &each);

  template <typename Enumeration>
  Enumeration choice(const std::string &key) {
    return static_cast<Enumeration>(index_of_choice(key));
  }

  /// With `dimension` 0, it may depend on t alone.
  Formula formula(const std::string &key, int dimension);
  /// Semicolons separate the formulas for the components of u.
  Formula field(const std::string &key);
  /// Reads `n` lists of the numbers that `form` names. A single list stands for all.
  std::vector<std::vector<double>> tuples(const std::string &key, std::size_t n,
                                          std::string_view form);
  std::vector<std::pair<std::string, Formula>>
  formulas_by_name(const std::string &key, const std::string &what = "material");

  std::vector<std::string> names(const std::string &key);
  std::string words(const std::string &key);

  /// A name is empty unless the point is written as "name: x, y".
  std::vector<Receiver> points(const std::string &key);

  /// Each "start : end : count" includes both ends.
  std::vector<Receiver> lines(const std::string &key);

  std::filesystem::path file(const std::string &key, std::uintmax_t max_bytes);

  Parameters &parameters;

private:
  Formula::Constants constants;

  void read_constants();
  int index_of_choice(const std::string &key);
  double evaluate(const std::string &key, std::string_view expression) const;
  std::vector<double> evaluate_list(const std::string &key, std::string_view list) const;
};

} // namespace leapwave

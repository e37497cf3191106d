#include "setting_reader.h"

#include "parameter_file.h"
#include <leapwave/problem/compiled_expression.h>

#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/base/words.h>
#include <leapwave/input/keys.h>
#include <leapwave/problem/limits.h>

#include <zlib.h>

#include <algorithm>
#include <cstring>
#include <fstream>

namespace leapwave {
namespace {

const Key &declaration(const std::string &key) {
  static const auto by_name = [] {
    std::map<std::string, const Key *> keys;
    for (const Key &declared : all_keys())
      keys[declared.full_name] = &declared;
    return keys;
  }();
  return *by_name.at(key);
}

std::string list_text(const std::vector<double> &values) {
  std::string text;
  for (const double value : values)
    text += (text.empty() ? "" : ", ") + number_text(value);
  return text;
}

/// Splits "name: rest". A colon after a question mark belongs to a formula.
std::pair<std::string_view, std::string_view> split_name(std::string_view entry) {
  const std::size_t end_of_quote = entry.starts_with('"') ? entry.find('"', 1) : 0;
  const std::size_t colon = entry.find_first_of(":?", end_of_quote);
  if (colon == std::string_view::npos || entry[colon] == '?')
    return {{}, entry};
  return {unquoted(trimmed(entry.substr(0, colon))), trimmed(entry.substr(colon + 1))};
}

} // namespace

std::string origin_of(const Parameters &parameters, const std::string &key) {
  const auto found = parameters.settings.find(key);
  if (found == parameters.settings.end())
    return key;
  const auto &[value, place] = found->second;
  const bool in_full = declaration(key).kind == Key::Kind::path;
  const std::string shown =
      value.empty() ? " is empty" : " = " + (in_full ? value : excerpt(value));
  return place == default_place ? key + shown + " (the default)" : place + ": " + key + shown;
}

SettingReader::SettingReader(Parameters &parameters) : parameters(parameters) {
  read_constants();
}

void SettingReader::read_constants() {
  const std::string key = "Equation/Constants";
  const std::vector<std::string_view> entries = split_list(text(key), ",;");
  if (entries.size() > limits::constants)
    parameters.refuse(key, concat("the limit is ", limits::constants, " constants."));
  const std::vector<std::string> functions = function_names();
  for (const std::string_view entry : entries) {
    const std::size_t equals = entry.find('=');
    const std::string name = normal_name(entry.substr(0, equals));
    if (equals == std::string_view::npos || !is_name(name) || name.size() > limits::name_length)
      parameters.refuse(key, concat('"', excerpt(entry), "\" is not \"name = value\". Names are ",
                                    "of letters, digits and _, and decimals take a point."));
    const double value = evaluate(key, trimmed(entry.substr(equals + 1)));
    // Files written for deal.II define pi themselves.
    if (name == "pi" && std::abs(value - M_PI) < 0.01)
      continue;
    if (name == "pi" || name == "t" || uses_space({name}) || std::ranges::count(functions, name) ||
        !constants.emplace(name, value).second)
      parameters.refuse(
          key, concat("the name \"", name, "\" is taken, in any letter case. ", "Choose another."));
  }
  std::string &identity = parameters.identity[key];
  identity.clear();
  for (const auto &[name, value] : constants)
    identity += concat(identity.empty() ? "" : ", ", name, "=", number_text(value));
}

const std::string &SettingReader::text(const std::string &key) const {
  return parameters.settings.at(key).value;
}

bool SettingReader::differs_from_default(const std::string &key) const {
  const std::string &fallback = declaration(key).default_value;
  const std::optional<double> value = parse_number(text(key));
  return !same_name(text(key), fallback) && !(value && value == parse_number(fallback));
}

bool SettingReader::is_override(const std::string &key) const {
  return parameters.settings.at(key).place == override_place;
}

void SettingReader::reset(const std::string &key) {
  parameters.settings[key] = {declaration(key).default_value, default_place};
}

void SettingReader::require_unused(const std::string &key, const std::string &selector,
                                   const std::string &remedy) {
  if (!differs_from_default(key) || differs_from_default(selector))
    return;
  if (!is_override(selector))
    parameters.refuse(
        key, concat("this has no effect. Set ", selector, remedy, ", or remove this key."));
  reset(key);
}

std::string SettingReader::given_alternative(const std::vector<std::string> &keys) {
  const bool overridden = std::ranges::any_of(
      keys, [&](const std::string &key) { return is_override(key) && !text(key).empty(); });
  const std::string *given = nullptr;
  for (const std::string &key : keys) {
    if (overridden && !is_override(key))
      reset(key);
    if (!differs_from_default(key) || text(key).empty())
      continue;
    if (given != nullptr)
      parameters.refuse(key, concat(*given, " is set too (", parameters.settings.at(*given).place,
                                    "). Keep one."));
    given = &key;
  }
  return given != nullptr ? *given : keys[0];
}

double SettingReader::evaluate(const std::string &key, std::string_view expression) const {
  std::optional<double> value = parse_number(expression);
  if (!value) {
    const Formula formula(std::string(expression), constants, 0, origin_of(parameters, key));
    if (formula.depends_on_time())
      parameters.refuse(key, "this value cannot depend on t.");
    value = formula({});
  }
  if (const Interval &interval = declaration(key).interval; !interval.contains(*value))
    parameters.refuse(key, concat(number_text(*value), " is not ", interval.description(), "."));
  return *value;
}

std::vector<double> SettingReader::evaluate_list(const std::string &key,
                                                 std::string_view list) const {
  std::vector<std::string_view> parts = split_list(list, ",;");
  if (parts.size() == 1 && parts[0].starts_with('(') && parts[0].ends_with(')'))
    if (auto inner = split_list(parts[0].substr(1, parts[0].size() - 2), ","); inner.size() > 1)
      parts = inner;
  if (parts.size() == 1) {
    std::vector<std::string_view> words = split_list(parts[0], " \t");
    std::erase(words, "");
    if (std::ranges::all_of(words, [](auto word) { return parse_number(word).has_value(); }))
      parts = words;
  }
  std::vector<double> values;
  for (const std::string_view part : parts)
    values.push_back(evaluate(key, part));
  return values;
}

std::optional<double> SettingReader::number_or_auto(const std::string &key) {
  if (!same_name(text(key), "auto"))
    return number(key);
  parameters.identity[key] = "auto";
  return std::nullopt;
}

double SettingReader::number(const std::string &key) {
  const double value = evaluate(key, text(key));
  parameters.identity[key] = number_text(value);
  return value;
}

std::vector<double> SettingReader::numbers(const std::string &key, std::size_t n,
                                           const std::string &each) {
  std::vector<double> values = evaluate_list(key, text(key));
  if (values.size() != 1 && values.size() != n)
    parameters.refuse(key, concat("there are ", values.size(), " values. Give one for each ", each,
                                  " (", n, ") or one for all, and write decimals with a point."));
  values.resize(n, double(values[0]));
  parameters.identity[key] = list_text(values);
  return values;
}

int SettingReader::index_of_choice(const std::string &key) {
  const std::vector<std::string> &choices = declaration(key).choices;
  const auto found = std::ranges::find(choices, normal_name(text(key)));
  if (found == choices.end())
    parameters.refuse(key, concat("choose ", list_of_names(choices), "."));
  parameters.identity[key] = *found;
  return static_cast<int>(found - choices.begin());
}

Formula SettingReader::formula(const std::string &key, int dimension) {
  const std::string origin = origin_of(parameters, key);
  const std::string &expression = text(key).empty() ? declaration(key).default_value : text(key);
  parameters.identity[key] = joined(tokenize(expression, origin));
  return {expression, constants, dimension, origin};
}

Formula SettingReader::field(const std::string &key) {
  const int dimension = parameters.dimension;
  const std::vector<std::string_view> parts = split_list(text(key), ";");
  if (!parameters.is_elastic() && parts.size() > 1)
    parameters.refuse(key,
                      "u has one component. Give one formula, or set Equation/Physics = elastic.");
  if (!parameters.is_elastic() || parts.empty() || parse_number(text(key)) == 0.)
    return formula(key, dimension);
  if (std::ssize(parts) != dimension)
    parameters.refuse(key, concat("this has ", counted(std::ssize(parts), "component"),
                                  ", and with Physics = elastic u has ", dimension,
                                  ". Give a formula for each, with semicolons between them."));
  const std::string origin = origin_of(parameters, key);
  std::vector<Formula> components;
  std::string normal;
  for (const std::string_view part : parts) {
    normal += joined(tokenize(part, origin)) + "; ";
    components.emplace_back(std::string(part), constants, dimension, origin);
  }
  parameters.identity[key] = normal;
  return Formula::of_components(std::move(components));
}

std::vector<std::vector<double>> SettingReader::tuples(const std::string &key, std::size_t n,
                                                       std::string_view form) {
  const std::size_t size = split_list(form, ",").size();
  std::vector<std::vector<double>> listed;
  for (const std::string_view entry : split_list(text(key), ";")) {
    listed.push_back(evaluate_list(key, entry));
    if (listed.back().size() != size)
      parameters.refuse(
          key, concat('"', excerpt(entry), "\" has ", counted(std::ssize(listed.back()), "number"),
                      ". In ", parameters.dimension, "D give \"", form,
                      "\", with semicolons between sources and a point in decimals."));
  }
  if (listed.size() != 1 && listed.size() != n)
    parameters.refuse(key, concat("there are ", listed.size(),
                                  " entries. Give one for each source (", n, ") or one for all."));
  listed.resize(n, std::vector(listed[0]));
  for (const std::vector<double> &values : listed)
    parameters.identity[key] += list_text(values) + "; ";
  return listed;
}

std::vector<std::pair<std::string, Formula>>
SettingReader::formulas_by_name(const std::string &key, const std::string &what) {
  const std::vector<std::string_view> entries = split_list(text(key), ";");
  if (entries.size() > limits::materials)
    parameters.refuse(key, concat("the limit is ", limits::materials, " entries."));
  std::vector<std::pair<std::string, Formula>> formulas;
  std::map<std::string, std::string> normal;
  for (const std::string_view entry : entries) {
    const auto [name, expression] = split_name(entry);
    if (name.empty() || split_list(expression, ",").size() > 1)
      parameters.refuse(key, concat('"', excerpt(entry), "\" is not \"name: value\". Put ",
                                    "semicolons between entries, and a point in decimals."));
    const std::string origin =
        concat(parameters.settings.at(key).place, ": ", key, ", ", excerpt(entry));
    if (!normal.emplace(name, joined(tokenize(expression, origin))).second)
      parameters.refuse(key, concat('"', excerpt(name), "\" is listed twice. Keep one."));
    formulas.emplace_back(
        name, Formula(std::string(expression), constants, parameters.dimension, origin));
  }
  if (formulas.empty())
    parameters.refuse(key, "list each " + what + " as \"name: value; name: value\".");
  for (const auto &[name, expression] : normal)
    parameters.identity[key] += concat(normal_name(name), ": ", expression, "; ");
  return formulas;
}

std::vector<std::string> SettingReader::names(const std::string &key) {
  std::vector<std::string> listed, normal;
  for (const std::string_view name : split_list(text(key), ",;"))
    if (!name.empty()) {
      listed.emplace_back(unquoted(name));
      normal.push_back(normal_name(listed.back()));
    }
  std::ranges::sort(normal);
  parameters.identity[key] = list_of_names(normal, "and");
  return listed;
}

std::string SettingReader::words(const std::string &key) {
  std::erase(parameters.identity[key] = normal_name(text(key)), ' ');
  return text(key);
}

std::vector<Receiver> SettingReader::points(const std::string &key) {
  const std::vector<std::string_view> entries = split_list(text(key), ";");
  if (entries.size() > limits::points)
    parameters.refuse(key, concat("the limit is ", limits::points, " points."));
  std::vector<Receiver> listed;
  std::string &identity = parameters.identity[key];
  for (const std::string_view entry : entries) {
    const auto [name, coordinates] = split_name(entry);
    const std::vector<double> values = evaluate_list(key, coordinates);
    if (std::ssize(values) != parameters.dimension)
      parameters.refuse(key, concat("point ", listed.size() + 1, ", \"", excerpt(entry), "\", has ",
                                    values.size(), " coordinates, and Dimension is ",
                                    parameters.dimension, ". Put commas between coordinates, ",
                                    "semicolons between points, and a point in decimals."));
    listed.push_back({std::string(name), {}});
    std::ranges::copy(values, listed.back().position.begin());
    identity += (name.empty() ? "" : std::string(name) + ": ") + list_text(values) + "; ";
  }
  return listed;
}

std::vector<Receiver> SettingReader::lines(const std::string &key) {
  std::vector<Receiver> listed;
  for (const std::string_view entry : split_list(text(key), ";")) {
    const std::vector<std::string_view> parts = split_list(entry, ":");
    std::array<std::vector<double>, 3> values;
    for (std::size_t i = 0; parts.size() == values.size() && i < values.size(); ++i)
      values[i] = evaluate_list(key, parts[i]);
    const auto &[start, end, count] = values;
    if (std::ssize(start) != parameters.dimension || end.size() != start.size() ||
        count.size() != 1)
      parameters.refuse(key, concat('"', excerpt(entry), "\" is not \"start : end : count\" with ",
                                    counted(parameters.dimension, "coordinate"),
                                    " at each end. Put semicolons between lines."));
    if (count[0] < 2 || count[0] != std::floor(count[0]) ||
        count[0] > static_cast<double>(limits::points - listed.size()))
      parameters.refuse(key,
                        concat("the count of \"", excerpt(entry),
                               "\" must be a whole number of at least 2, and all together at most ",
                               limits::points, "."));
    for (int i = 0; i < count[0]; ++i) {
      Point &position = listed.emplace_back().position;
      for (int d = 0; d < parameters.dimension; ++d)
        position[d] =
            i + 1 == count[0] ? end[d] : start[d] + i * (end[d] - start[d]) / (count[0] - 1);
    }
    parameters.identity[key] +=
        concat(list_text(start), " : ", list_text(end), " : ", list_text(count), "; ");
  }
  return listed;
}

std::filesystem::path SettingReader::file(const std::string &key, std::uintmax_t max_bytes) {
  std::filesystem::path path = text(key);
  if (path.empty())
    parameters.refuse(key, "name the file.");
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error == std::errc::no_such_file_or_directory)
    parameters.refuse(key, concat("there is no such file. Its name is taken relative to the ",
                                  is_override(key) ? "working directory." : "parameter file."));
  if (error)
    parameters.refuse(key, concat("this is not a file that can be read (", error.message(), ")."));
  if (size > max_bytes)
    parameters.refuse(key, concat("the file has ", size, " bytes, and the limit is ", max_bytes,
                                  ". Use fewer rows."));
  std::ifstream stream(path, std::ios::binary);
  if (!stream)
    parameters.refuse(key, concat("the file cannot be read (", std::strerror(errno), ")."));
  uLong checksum = 0;
  std::vector<char> block(1 << 16);
  while (stream.read(block.data(), std::ssize(block)).gcount() > 0)
    checksum = crc32(checksum, reinterpret_cast<const Bytef *>(block.data()), stream.gcount());
  parameters.identity[key] = concat("a file of ", size, " bytes with CRC-32 ", std::hex, checksum);
  return path;
}

} // namespace leapwave

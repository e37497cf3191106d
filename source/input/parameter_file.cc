#include "parameter_file.h"

#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/base/words.h>
#include <leapwave/input/keys.h>
#include <leapwave/input/text_file.h>
#include <leapwave/problem/limits.h>

#include <algorithm>

// deal.II's ParameterHandler reads the same syntax, but minds letter case, forgets where a value
// was set and cannot suggest a key.

namespace leapwave {
namespace {

namespace fs = std::filesystem;

/// In a file, which may come from Windows, a backslash may stand for a slash.
fs::path resolved(std::string_view written, const fs::path &folder, bool is_in_a_file = true) {
  std::string name(unquoted(written));
  if (const char *home = std::getenv("HOME"); home != nullptr && name.starts_with("~/"))
    name.replace(0, 1, home);
  std::error_code ignored;
  if (is_in_a_file && name.find('\\') != std::string::npos && !fs::exists(folder / name, ignored))
    std::ranges::replace(name, '\\', '/');
  const fs::path path = fs::current_path() / folder / name, normal = path.lexically_normal();
  // "link/.." is not the folder that holds the link.
  const bool same = std::count(path.begin(), path.end(), "..") == 0 ||
                    fs::weakly_canonical(normal, ignored) == fs::weakly_canonical(path, ignored);
  return same ? normal : path;
}

void assign(Settings &settings, const Key &key, std::string_view value, const fs::path &folder,
            const std::string &place) {
  value = trimmed(value);
  if (const std::string_view inner = unquoted(value);
      key.kind != Key::Kind::text || inner.find_first_of("\",;") == std::string_view::npos)
    value = trimmed(inner);
  const bool is_path = key.kind == Key::Kind::path && !value.empty();
  if (is_path && value.size() > FILENAME_MAX)
    throw InputError(concat(place, ": ", key.full_name, " is too long for a file name."));
  settings[key.full_name] = {is_path ? resolved(value, folder, place != override_place).string()
                                     : std::string(value),
                             place};
}

/// "\#" stands for a "#" that opens no comment.
std::string without_comment(std::string_view line) {
  std::string kept;
  for (std::size_t i = 0; i < line.size() && line[i] != '#'; ++i)
    kept += line.substr(i, 2) == "\\#" ? line[++i] : line[i];
  return std::string(trimmed(kept));
}

/// Finds the lines of a file that ParameterHandler reads in another way. It joins lines before it
/// drops comments, and knows no "\#".
class DifferenceFinder {
public:
  /// Takes each line in turn. Returns what is different about it, and the remedy.
  std::optional<std::string> difference(std::string_view line, long number) {
    line = trimmed(line);
    const std::string statement = without_comment(line);
    const bool has_mark = line.find('#') != std::string_view::npos;
    const long comment = continued_comment;
    continued_comment = !line.ends_with('\\') ? 0 : comment > 0 ? comment : has_mark ? number : 0;
    if (statement.find('#') != std::string::npos) {
      continued_comment = 0;
      return "\"\\#\" is read as \"#\", but deal.II's ParameterHandler would start a comment "
             "there. "
             "If both read this file, choose a name without \"#\".";
    }
    if (comment > 0 && !statement.empty())
      return concat("this line is read, but deal.II's ParameterHandler would skip it, since the ",
                    "comment in line ", comment, " ends in a backslash. Remove the backslash.");
    if (statement.ends_with('\\') && !line.ends_with('\\'))
      return "the backslash before the comment continues the line, but would not for deal.II's "
             "ParameterHandler. Move the comment elsewhere.";
    return std::nullopt;
  }

private:
  /// ParameterHandler is still in the comment of this line, unless it is 0.
  long continued_comment = 0;
};

class FileReader {
public:
  FileReader(Settings &settings, std::vector<std::string> &warnings)
      : settings(settings), warnings(warnings) {}

  void read(const fs::path &file) {
    const std::string text = read_text(file, bytes_left);
    bytes_left -= std::min(bytes_left, text.size());
    const std::string section_at_start = section;
    long n_lines = 0;
    DifferenceFinder finder;
    for (std::string_view rest = text; !rest.empty();) {
      const long first_line = n_lines + 1;
      std::string statement;
      for (bool continues = true; continues && !rest.empty(); ++n_lines) {
        const std::string_view written = take_line(rest);
        if (const auto difference = finder.difference(written, n_lines + 1))
          warn(concat(file.string(), ":", n_lines + 1), *difference);
        const std::string line = without_comment(written);
        continues = line.ends_with('\\');
        statement.append(line, 0, line.size() - (continues ? 1 : 0));
      }
      if (!trimmed(statement).empty())
        follow(trimmed(statement), file, file.string() + ":" + std::to_string(first_line));
    }
    if (section != section_at_start && !section.empty())
      throw InputError(
          concat(section_place, ": subsection ", section, " is not closed. Add a line \"end\"."));
  }

private:
  Settings &settings;
  std::vector<std::string> &warnings;
  std::string section, section_place;
  std::size_t bytes_left = limits::parameter_file_bytes;
  int n_included = 0;

  void warn(const std::string &place, const std::string &text) {
    // More would be a habit of the file's author, and would bury the other warnings.
    constexpr std::size_t most_warnings = 10;
    if (warnings.size() < most_warnings)
      warnings.push_back(concat("in ", place, ", ", text));
  }

  void follow(std::string_view statement, const fs::path &file, const std::string &place) {
    const std::size_t blank =
        std::min({statement.find_first_of(" \t"), statement.find("\u00A0"), statement.size()});
    const std::string verb = normal_name(statement.substr(0, blank));
    const std::string_view rest = trimmed(statement.substr(blank));
    const std::size_t equals = rest.find('=');
    if (verb == "set" && equals != std::string_view::npos) {
      assign(settings, find_key(section, rest.substr(0, equals), place), rest.substr(equals + 1),
             file.parent_path(), place);
    } else if (verb == "subsection") {
      if (!section.empty())
        throw InputError(concat(place, ": subsection ", section, " (", section_place,
                                ") is still open. Add a line \"end\" before this one."));
      section = find_section(rest, place);
      section_place = place;
    } else if (verb == "end" && rest.empty()) {
      if (section.empty())
        throw InputError(place + ": this \"end\" closes no subsection. Remove it.");
      section.clear();
    } else if (verb == "include") {
      include(rest, file.parent_path(), place);
    } else {
      throw InputError(concat(place, ": cannot read \"", excerpt(statement),
                              "\". A line is \"set KEY = VALUE\", \"subsection NAME\", \"end\", "
                              "\"include FILE\" or a comment after #. To continue a line, end it "
                              "with a backslash."));
    }
  }

  void include(std::string_view written, const fs::path &folder, const std::string &place) {
    const fs::path file = resolved(written, folder);
    if (++n_included > limits::included_files)
      throw InputError(concat(place, ": more than ", limits::included_files,
                              " files are included. Does one include itself?"));
    if (std::error_code ignored; !fs::is_regular_file(file, ignored))
      throw InputError(
          concat(place, ": there is no file ", excerpt(file.string()), " to include."));
    if (std::error_code ignored;
        fs::is_regular_file(written, ignored) && !fs::equivalent(written, file, ignored))
      warn(place, concat(file.string(), " is included, but deal.II's ParameterHandler would take ",
                         excerpt(written), " from the working directory. Rename one of them."));
    read(file);
  }
};

std::string escaped(std::string_view value) {
  std::string text;
  for (const char c : value)
    text += c == '#' ? "\\#" : std::string(1, c);
  // A final backslash would join the next line, so it is given an empty one.
  return text.ends_with('\\') ? text + "\\\n" : text;
}

std::string as_comment(const std::string &text, const std::string &indent) {
  constexpr std::size_t width = 96;
  std::string lines, line;
  for (const std::string_view word : split_list(text, " ")) {
    if (line.size() + word.size() > width)
      lines += concat(indent, "#", std::exchange(line, ""), "\n");
    line += concat(" ", word);
  }
  return concat(lines, indent, "#", line, "\n");
}

} // namespace

Settings default_settings() {
  Settings settings;
  for (const Key &key : all_keys())
    settings[key.full_name] = {key.default_value, default_place};
  return settings;
}

void apply_file(Settings &settings, const fs::path &file, std::vector<std::string> &warnings) {
  FileReader(settings, warnings).read(file);
}

void apply_override(Settings &settings, std::string_view assignment) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string_view::npos)
    throw InputError(concat("--set ", excerpt(assignment), ": there is no \"=\". Write --set ",
                            "'Section/Key=value', with the quotes if it holds blanks."));
  const std::string_view name = assignment.substr(0, equals);
  const std::size_t slash = name.find('/');
  const std::string_view section = slash == std::string_view::npos ? "" : name.substr(0, slash);
  const std::string place = override_place;
  const Key &key = find_key(section, name.substr(slash + 1), place);
  std::string value(assignment.substr(equals + 1));
  std::ranges::replace_if(
      value, [](char c) { return c == '\n' || c == '\r'; }, ' ');
  assign(settings, key, value, {}, place);
}

std::string parameter_file_text(const Parameters &parameters) {
  std::string text = "# Parameters for leapwave. Run them with: leapwave FILE\n", section;
  for (const Key &key : all_keys()) {
    if (key.section() != section) {
      text += concat(section.empty() ? "" : "end\n", "\nsubsection ", key.section(), "\n");
      section = key.section();
    } else {
      text += "\n";
    }
    const std::string indent = section.empty() ? "" : "  ";
    const std::string &value = parameters.settings.at(key.full_name).value;
    const bool restricted = key.kind == Key::Kind::choice || key.kind == Key::Kind::number;
    text += as_comment(key.meaning +
                           (restricted ? concat(" Takes ", key.description_of_values(), ".") : ""),
                       indent);
    text += concat(indent, "set ", key.name(), value.empty() ? " =" : " = ", escaped(value), "\n");
  }
  return text + "end\n";
}

} // namespace leapwave

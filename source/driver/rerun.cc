#include <leapwave/driver/rerun.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/base/words.h>
#include <leapwave/input/keys.h>
#include <leapwave/input/text_file.h>
#include <leapwave/output/checkpoint_format.h>
#include <leapwave/output/folder.h>
#include <leapwave/problem/limits.h>

#include <algorithm>
#include <fstream>
#include <sstream>

namespace leapwave {
namespace {

namespace fs = std::filesystem;

constexpr const char *saved_name = "parameters.prm", *directory_key = "Output directory";
constexpr std::string_view heading = "# Parameters for leapwave.",
                           owner_label = "# This directory belongs to the case file ";
/// Every release saves more keys than this, and a file that is written by hand sets far fewer.
constexpr long fewest_saved_keys = 40;

bool is_same_file(const fs::path &a, const fs::path &b) {
  std::error_code ignored;
  return fs::equivalent(a, b, ignored);
}

bool is_plain(const fs::path &file) {
  std::error_code ignored;
  return fs::is_regular_file(file, ignored);
}

/// The result is empty unless a file gave the value.
fs::path file_of(const Setting &setting) {
  const std::size_t colon = setting.place.rfind(':');
  return colon == std::string::npos ? "" : setting.place.substr(0, colon);
}

long n_keys_from(const fs::path &file, const Parameters &parameters) {
  std::map<fs::path, long> counts;
  for (const auto &[key, setting] : parameters.settings)
    ++counts[file_of(setting)];
  long sum = 0;
  for (const auto &[other, count] : counts)
    if (is_same_file(other, file))
      sum += count;
  return sum;
}

bool lies_among_its_results(const fs::path &file) {
  return file.filename() == saved_name && is_plain(file.parent_path() / output::manifest_name);
}

/// The file that names the Output directory, if it may be a saved one or a copy; else empty. The
/// releases leave no mark in those, so they are known by their form and their absolute path.
fs::path saved_looking_file(const Parameters &parameters) {
  const Setting &setting = parameters.settings.at(directory_key);
  fs::path file = file_of(setting);
  if (file.empty())
    return {};
  const bool has_all_keys = n_keys_from(file, parameters) >= fewest_saved_keys;
  const std::string text = read_text(file, limits::parameter_file_bytes);
  std::string_view rest = text, line;
  for (long n = std::stol(setting.place.substr(setting.place.rfind(':') + 1)); n > 0; --n)
    line = take_line(rest);
  const bool is_absolute = unquoted(trimmed(line.substr(line.find('=') + 1))).starts_with('/');
  return is_absolute && (has_all_keys || text.find(heading) != std::string::npos) ? file : "";
}

/// A case file of the user's can look like a copy, if it began as one or as --print-parameters. It
/// is noted when it is the first to write to a directory, and may then replace its results.
fs::path owner_of(const fs::path &directory) {
  if (!is_plain(directory / saved_name))
    return {};
  std::ifstream file(directory / saved_name);
  for (std::string line; std::getline(file, line);)
    if (line.starts_with(owner_label))
      return line.substr(owner_label.size());
  return {};
}

/// Reads a text that parameter_file_text() of any release has written.
std::map<std::string, std::string> values_in(std::istream &&text) {
  constexpr std::string_view opening = "subsection ", verb = "set ";
  std::map<std::string, std::string> values;
  std::string section;
  for (std::string whole; std::getline(text, whole);) {
    const std::string_view line = trimmed(whole);
    const std::size_t equals = line.find('=');
    if (line.starts_with(opening))
      section = concat(line.substr(opening.size()), '/');
    else if (line.starts_with(verb) && equals != std::string_view::npos)
      values[concat(section, trimmed(line.substr(verb.size(), equals - verb.size())))] =
          trimmed(line.substr(equals + 1));
  }
  return values;
}

/// Returns a line for each key in which the run differs from that in the directory.
std::string differences(const Parameters &parameters, const fs::path &directory) {
  const auto before = values_in(std::ifstream(directory / saved_name)),
             now = values_in(std::istringstream(parameter_file_text(parameters)));
  const auto digests = stored_identity(directory);
  std::string lines;
  for (const Key &key : all_keys()) {
    const std::string &name = key.full_name;
    if (name == directory_key || !now.contains(name))
      continue;
    const std::string &was = before.contains(name) ? before.at(name) : key.default_value,
                      &is = now.at(name);
    if (was != is && !(parse_number(was) && parse_number(was) == parse_number(is)))
      lines +=
          concat("\n  ", name, " was \"", excerpt(was), "\" and is now \"", excerpt(is), "\".");
    else if (key.kind == Key::Kind::path && digests.contains(name) &&
             parameters.identity.contains(name) && digests.at(name) != parameters.identity.at(name))
      lines += concat("\n  The content of ", name, ", ", is, ", has changed.");
  }
  return lines;
}

bool comes_from_saved_file(const Parameters &parameters, bool is_study) {
  const fs::path &directory = parameters.output_directory;
  if (n_keys_from(directory / saved_name, parameters) > 0)
    return true;
  const fs::path file = saved_looking_file(parameters);
  // A study notes no owner, so it cannot tell a copy from a case file.
  if (is_study)
    return lies_among_its_results(file);
  return !file.empty() && !is_same_file(file, owner_of(directory));
}

} // namespace

void protect_earlier_results(const Parameters &parameters, bool resume, bool is_study) {
  parallel::on_root([&] {
    const fs::path directory =
        is_study ? parameters.output_directory / "run-1" : parameters.output_directory;
    // A checkpoint itself refuses to go on as another problem.
    if (!lies_among_its_results(directory / saved_name) || !is_plain(directory / saved_name) ||
        (resume && output::is_taken(directory / output::checkpoint_name)) ||
        !comes_from_saved_file(parameters, is_study))
      return;
    const std::string changes =
        output::Folder(directory).owns(saved_name)
            ? differences(parameters, directory)
            : concat("\n  ", saved_name, " has changed since leapwave wrote it.");
    if (!changes.empty())
      throw InputError(concat(
          "This run would replace the results in ", directory.string(),
          ", since a saved parameters.prm and its copies name that Output directory. Those results "
          "have other settings:",
          changes,
          "\nChoose another directory with --output, or delete that one to replace them. To take "
          "the run on to a later End, add --resume."));
  });
}

std::string saved_parameters_text(const Parameters &parameters) {
  fs::path owner;
  parallel::on_root([&] {
    if (output::is_taken(parameters.output_directory / saved_name))
      owner = owner_of(parameters.output_directory);
    else if (const fs::path file = saved_looking_file(parameters);
             !file.empty() && !lies_among_its_results(file))
      owner = fs::canonical(file);
  });
  const bool fits_a_line = !owner.empty() && owner.string().find('\n') == std::string::npos;
  return parameter_file_text(parameters) +
         (fits_a_line ? concat('\n', owner_label, owner.string(), '\n') : "");
}

} // namespace leapwave

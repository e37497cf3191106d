#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/output/folder.h>

#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <fstream>
#include <thread>

namespace leapwave::output {
namespace fs = std::filesystem;
namespace {

constexpr std::string_view manifest_heading = "leapwave manifest 1\n";
constexpr const char *choose_another = "choose another directory with --output.";

[[noreturn]] void refuse_foreign(const fs::path &path, const char *reason) {
  throw InputError(concat(path.string(), reason,
                          ", and this run may overwrite it. Move it away, or ", choose_another));
}

File open_manifest(const fs::path &directory) {
  std::error_code error;
  fs::create_directories(directory, error);
  if (!error && ::access(directory.c_str(), W_OK | X_OK) != 0)
    error.assign(errno, std::generic_category());
  if (error == std::errc::no_space_on_device)
    throw RunError(concat("Cannot create ", directory.string(), ": ", error.message(), "."));
  const auto refuse = [&](const std::string &reason) {
    return InputError(concat("The Output directory ", directory.string(), " cannot be written. ",
                             reason, " Mend that, or ", choose_another));
  };
  if (error)
    throw refuse(error.message() + ".");
  try {
    return {directory / manifest_name, File::Mode::append};
  } catch (const RunError &failure) {
    if (fs::space(directory, error).available == 0 && fs::space(directory, error).capacity > 0)
      throw;
    throw refuse(failure.what());
  }
}

/// The ranks of a killed run outlive mpirun by a moment.
bool lock_patiently(File &file) {
  for (int attempt = 0; attempt < 40; ++attempt) {
    if (file.try_lock())
      return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  return false;
}

bool is_plain_file(fs::path place, const fs::path &name) {
  for (const fs::path &part : name) {
    place /= part;
    if (part == ".." || part.is_absolute() || is_symlink(place))
      return false;
  }
  return is_regular_file(place);
}

/// Tells a wrapper such as scripts/run where the results are, so that it need not parse the case.
void leave_note(const fs::path &directory) {
  if (const char *const note = std::getenv("LEAPWAVE_DIRECTORY_NOTE"))
    std::ofstream(note) << absolute(directory).string();
}

} // namespace

Folder::Folder(const fs::path &directory)
    : directory(directory), manifest(open_manifest(directory)) {
  if (!lock_patiently(manifest))
    throw InputError(concat("Another run is writing to the Output directory ", directory.string(),
                            ". Wait for it to end, or ", choose_another));
  read_manifest();
  for (const fs::directory_entry &entry : fs::directory_iterator(directory))
    if (entry.path().extension() == partial_suffix)
      fs::remove(entry);
  leave_note(directory);
}

void Folder::read_manifest() {
  if (manifest.size() == 0)
    manifest.append(manifest_heading);
  if (manifest.read(0, manifest_heading.size()) != manifest_heading)
    refuse_foreign(path(manifest_name), " was not written by this version of leapwave");
  const std::string text = manifest.read(0, manifest.size());
  if (text.back() != '\n')
    manifest.append("\n");
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    std::string kind, name;
    Fingerprint print;
    if (words >> kind >> print.n_bytes >> print.checksum >> name) {
      print.whole = kind == "is";
      entries[name].insert(print);
    }
  }
}

std::vector<std::string> Folder::listed_names() const {
  std::vector<std::string> names;
  names.reserve(entries.size());
  for (const auto &[name, prints] : entries)
    names.push_back(name);
  return names;
}

bool Folder::owns(const std::string &name) const {
  const auto entry = entries.find(name);
  if (entry == entries.end() || !is_plain_file(directory, name))
    return false;
  const File file(path(name), File::Mode::read);
  for (const Fingerprint &print : entry->second)
    if ((!print.whole || file.size() == print.n_bytes) &&
        checksum(file.read(0, print.n_bytes)) == print.checksum)
      return true;
  return file.size() == 0; // A power cut may leave a new file empty.
}

void Folder::require_free(const std::string &name) const {
  if (is_taken(path(name)) && !owns(name))
    refuse_foreign(path(name), entries.contains(name) ? " has changed since leapwave wrote it"
                                                      : " was not written by leapwave");
}

void Folder::enter(const std::string &name, const Fingerprint &print) {
  try {
    require_free(name);
  } catch (const InputError &error) {
    throw RunError(error.what()); // The file has appeared since the start.
  }
  list(name, print);
}

void Folder::list(const std::string &name, const Fingerprint &print) {
  if (entries[name].contains(print))
    return;
  manifest.append(
      concat(print.whole ? "is " : "starts ", print.n_bytes, ' ', print.checksum, ' ', name, '\n'));
  entries[name].insert(print);
}

void Folder::claim(const std::string &name, std::string_view opening) {
  enter(name, {false, opening.size(), checksum(opening)});
}

void Folder::write(const std::string &name, std::string_view content, std::string_view opening) {
  claim(name, opening);
  replace_file(path(name), content);
}

void Folder::write(const std::string &name, std::string_view content) {
  enter(name, {true, content.size(), checksum(content)});
  replace_file(path(name), content);
}

void Folder::take_back(const std::string &name, std::string_view content) {
  if (entries.contains(name))
    list(name, {true, content.size(), checksum(content)});
}

void Folder::remove(const std::string &name) {
  if (!owns(name))
    return;
  fs::remove(path(name));
  if (fs::path(name).has_parent_path())
    ::rmdir(path(name).parent_path().c_str()); // It fails unless the folder is empty.
}

void Folder::remove_all_ours() {
  for (const auto &[name, prints] : entries)
    remove(name);
  entries.clear();
  manifest.truncate(manifest_heading.size());
}

void Folder::sync() {
  manifest.sync();
  sync_path(directory);
}

} // namespace leapwave::output

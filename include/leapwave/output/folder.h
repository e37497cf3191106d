#pragma once

#include <leapwave/output/file.h>

#include <map>
#include <set>
#include <vector>

namespace leapwave::output {

inline constexpr const char *manifest_name = "leapwave.manifest";

/// A Folder locks an output directory against other runs. A file is ours if the manifest lists its
/// name and it still starts as the manifest says. Only rank 0 uses it.
class Folder {
public:
  /// Creates the directory if need be. Throws an InputError if it is unwritable or in use.
  explicit Folder(const std::filesystem::path &directory);

  std::filesystem::path path(const std::string &name) const { return directory / name; }
  /// The names include files that no longer exist.
  std::vector<std::string> listed_names() const;

  bool owns(const std::string &name) const;
  /// Throws an InputError if someone else's file has this name.
  void require_free(const std::string &name) const;

  /// Enters a file in the manifest before it is written. It must start with `opening`.
  void claim(const std::string &name, std::string_view opening);
  /// Claims and replaces a file of which only the `opening` will stay the same.
  void write(const std::string &name, std::string_view content, std::string_view opening);
  /// Claims and replaces a file that is no longer ours after any edit.
  void write(const std::string &name, std::string_view content);

  /// Makes a listed file ours again, if an edit has left it with what we would write.
  void take_back(const std::string &name, std::string_view content);

  /// Does nothing unless the file is ours.
  void remove(const std::string &name);
  void remove_all_ours();

  void sync();

private:
  struct Fingerprint {
    bool whole = false;
    std::uint64_t n_bytes = 0;
    std::uint32_t checksum = 0;
    auto operator<=>(const Fingerprint &) const = default;
  };

  void read_manifest();
  void list(const std::string &name, const Fingerprint &fingerprint);
  void enter(const std::string &name, const Fingerprint &fingerprint);

  std::filesystem::path directory;
  File manifest;
  std::map<std::string, std::set<Fingerprint>> entries;
};

} // namespace leapwave::output

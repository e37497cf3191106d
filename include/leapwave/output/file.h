#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace leapwave::output {

/// Unlike a stream, a File can sync, truncate and lock. It never writes through a symbolic link,
/// and each failure is a RunError with the path and the system's reason.
class File {
public:
  enum class Mode {
    read,
    update,
    /// This mode creates a missing file, and every write goes to the end.
    append,
    create
  };

  File(const std::filesystem::path &path, Mode mode);
  File(File &&other) noexcept;
  File &operator=(File &&other) noexcept;
  ~File();

  /// The size ignores what others have written since the file was opened or locked.
  std::uint64_t size() const { return n_bytes; }
  std::string read(std::uint64_t offset, std::uint64_t count) const;

  /// Adds all of `bytes` or nothing.
  void append(std::string_view bytes);
  void write(std::uint64_t offset, std::string_view bytes);
  void truncate(std::uint64_t new_size);
  void sync();
  /// Asks the system to drop its copy of a synced file, so that reads come from the disk or server.
  void forget_cache() const;

  /// Returns false if another holds the lock, which ends with this object or the process.
  bool try_lock();

private:
  [[noreturn]] void fail(const char *action) const;

  std::filesystem::path path;
  int descriptor = -1;
  std::uint64_t n_bytes = 0;
};

/// A file with this suffix is still being written, and is always leapwave's.
inline constexpr std::string_view partial_suffix = ".leapwave-partial";

std::filesystem::path partial_path(const std::filesystem::path &path);
void commit_partial(const std::filesystem::path &path);
void discard_partial(const std::filesystem::path &path) noexcept;

/// A reader sees either the old file or all of the new one.
void replace_file(const std::filesystem::path &path, std::string_view content);

/// Forces a file, or a directory's list of names, to the disk. Does nothing if it is missing.
void sync_path(const std::filesystem::path &path);

/// A dangling link takes the name too.
bool is_taken(const std::filesystem::path &path);

/// Continues the CRC-32 of the bytes `before`.
std::uint32_t checksum(std::string_view bytes, std::uint32_t before = 0);

} // namespace leapwave::output

#pragma once

#include <leapwave/output/folder.h>

#include <optional>

namespace leapwave::output {

/// The CSV file grows by whole rows and can be cut back. Nothing is buffered, so the rows outlive a
/// kill and a report can read them while the run goes on.
class Table {
public:
  Table(Folder &folder, std::string name) : folder(folder), name(std::move(name)) {}

  /// Opens an earlier run's file. Throws an InputError if it has lost any of its first `n_bytes`.
  void reopen(std::uint64_t n_bytes);
  void start(const std::string &header_line);
  void append(std::string_view rows) { file->append(rows); }

  std::uint64_t size() const { return file ? file->size() : 0; }
  std::string header_line() const;

  void cut_to(std::uint64_t n_bytes);
  void sync();

private:
  Folder &folder;
  std::string name;
  std::optional<File> file;
};

} // namespace leapwave::output

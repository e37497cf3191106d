#pragma once

#include <leapwave/output/vtu.h>

namespace leapwave::output {

/// Every member is collective.
class SnapshotSeries {
public:
  /// `folder` is null except on rank 0. Takes up the list that the directory already has.
  SnapshotSeries(std::filesystem::path directory, Folder *folder);

  static bool uses_name(const std::string &name);

  std::uint64_t size() const { return n_snapshots; }
  /// Returns whether every value was finite.
  bool add(const Snapshot &snapshot);
  void cut_to(std::uint64_t count);
  void sync();

private:
  void write_list();

  std::filesystem::path directory;
  Folder *folder;
  VtuWriter writer;
  std::uint64_t n_snapshots = 0;
  /// Rank 0 keeps the lines of solution.pvd by the snapshot's number.
  std::map<std::uint64_t, std::string> lines;
  std::set<std::string> unsynced;
};

} // namespace leapwave::output

#pragma once

#include <leapwave/output/folder.h>

#include <optional>
#include <span>

namespace leapwave {

/// The sums run over the grid's points with z running fastest.
struct MapSums {
  /// These are max |u| and ∫ u² dt.
  std::vector<double> peaks, squares;
};

namespace output {

/// Only rank 0 uses this class.
class GridFiles {
public:
  GridFiles(Folder &folder, std::vector<std::size_t> shape, std::size_t n_components);

  static bool uses_name(const std::string &name);

  /// Takes up an earlier run's snapshots. Throws an InputError if it has lost any of them.
  void reopen(std::size_t n_snapshots);
  void add_snapshot(std::span<const double> values);
  void cut_to(std::size_t n_snapshots);

  void write_maps(std::span<const double> peak, std::span<const double> rms);

  /// Saves the sums for a step's checkpoint to disk. The previous ones stay until the new
  /// checkpoint is whole and keep_only_sums_of() is called.
  void store_sums(long step, const MapSums &sums);
  void keep_only_sums_of(long step);
  /// Throws an InputError if they are lost.
  MapSums read_sums(long step) const;

private:
  std::string snapshots_header() const;

  Folder &folder;
  std::vector<std::size_t> shape;
  std::size_t n_points, n_components, n_stored = 0;
  std::optional<File> snapshots;
};

} // namespace output
} // namespace leapwave

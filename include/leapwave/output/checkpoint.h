#pragma once

#include <leapwave/output/results.h>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace leapwave {

/// What a checkpoint holds besides its cells. The same on all ranks.
struct CheckpointHeader {
  /// Parameters::identity of the run that wrote it.
  std::map<std::string, std::string> identity;
  /// The run's scalar state by name, so that a later version can add to it. Stored bit for bit.
  std::map<std::string, double> numbers;
  std::vector<std::string> caveats;
  ResultsMark mark;
  /// Whether the run had reached its end; such a checkpoint serves only to extend End.
  bool finished = false;
  std::size_t values_per_cell = 0;
};

/// A cell's place in the forest.
struct StoredCell {
  std::int32_t tree = 0, level = 0;
  std::uint64_t path = 0;
};

struct Checkpoint {
  CheckpointHeader header;
  /// An even, contiguous share of the cells for this rank, in the order they were written.
  std::vector<StoredCell> cells;
  std::vector<double> values;
};

/// Collective. Replaces the directory's checkpoint only once the new one is whole and on disk.
/// Rank 0 alone writes it, since NFS can lose the writes of several machines to one file.
/// `fill` gives one of this rank's cells and its values.
void write_checkpoint(const std::filesystem::path &directory, const CheckpointHeader &header,
                      std::size_t n_cells,
                      const std::function<StoredCell(std::size_t cell, double *values)> &fill);

/// Collective. Removes the directory's checkpoint, if it is one that can be read.
void discard_checkpoint(const std::filesystem::path &directory);

/// Local. The identity of the directory's checkpoint; empty if none can be read.
std::map<std::string, std::string> stored_identity(const std::filesystem::path &directory);

/// Collective, on any number of ranks. Throws an InputError with the reason if the checkpoint is
/// damaged, of a newer format or of a problem with another identity. Empty if there is none.
std::optional<Checkpoint> read_checkpoint(const std::filesystem::path &directory,
                                          const std::map<std::string, std::string> &identity);

} // namespace leapwave

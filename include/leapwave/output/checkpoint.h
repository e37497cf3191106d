#pragma once

#include <leapwave/output/results.h>

namespace leapwave {

struct CheckpointHeader {
  /// This holds the identity of the run that wrote it.
  std::map<std::string, std::string> identity;
  /// The scalar state is stored by name, bit for bit, so that a later version can add to it.
  std::map<std::string, double> numbers;
  std::vector<std::string> caveats;
  ResultsMark mark;
  /// A finished run's checkpoint serves only to extend End.
  bool finished = false;
  std::size_t values_per_cell = 0;
};

struct StoredCell {
  std::int32_t tree = 0, level = 0;
  std::uint64_t path = 0;
};

struct Checkpoint {
  CheckpointHeader header;
  /// Each rank gets an even, contiguous share of the cells, in the order they were written.
  std::vector<StoredCell> cells;
  std::vector<double> values;
};

/// Collective. Replaces the directory's checkpoint only once the new one is whole and on disk.
/// Rank 0 alone writes it, since NFS can lose the writes of several machines to one file.
/// `fill` gives one of this rank's cells and its values.
void write_checkpoint(const std::filesystem::path &directory, const CheckpointHeader &header,
                      std::size_t n_cells,
                      const std::function<StoredCell(std::size_t cell, double *values)> &fill);

/// Local. The identity is empty if no checkpoint can be read.
std::map<std::string, std::string> stored_identity(const std::filesystem::path &directory);

/// Collective. Any number of ranks can read it. Returns nothing if there is none, and throws an
/// InputError if it is damaged, of a newer format or of another identity.
std::optional<Checkpoint> read_checkpoint(const std::filesystem::path &directory,
                                          const std::map<std::string, std::string> &identity);

} // namespace leapwave

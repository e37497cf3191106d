#pragma once

#include <leapwave/output/checkpoint.h>

namespace leapwave::output {

inline constexpr const char *checkpoint_name = "checkpoint.bin";

struct CheckpointFront {
  CheckpointHeader header;
  std::uint64_t n_cells = 0;
  std::uint32_t records_checksum = 0;

  std::size_t record_bytes() const {
    return sizeof(StoredCell) + header.values_per_cell * sizeof(double);
  }
};

/// Its length depends on the header alone.
std::string encode(const CheckpointFront &front);

/// Checks the front and the file's length. Throws an InputError whose message is the reason.
CheckpointFront read_checkpoint_front(const File &file);

} // namespace leapwave::output

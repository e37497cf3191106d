#pragma once

#include <leapwave/output/file.h>

#include <cstddef>
#include <functional>

namespace leapwave::output {

/// Writes the bytes of consecutive cells, from `first` on, to `bytes`.
using BlockFiller = std::function<void(std::size_t first, std::size_t n_cells, void *bytes)>;

/// Appends the content of a VTK DataArray: zlib blocks behind a header of UInt64, in base64.
/// Only one block is in memory at a time.
void append_vtk_array(File &file, std::size_t n_cells, std::size_t bytes_per_cell,
                      const BlockFiller &fill);

} // namespace leapwave::output

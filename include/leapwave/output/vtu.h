#pragma once

#include <leapwave/output/results.h>

#include <cstddef>

namespace leapwave::output {

inline constexpr std::string_view vtk_opening =
    "<?xml version=\"1.0\"?>\n<!-- Written by leapwave -->\n";

/// Writes this rank's cells as VTK Lagrange cells. deal.II's DataOutBase would hold several copies
/// of the field, more than the solver itself needs, and has no Lagrange cells in 1D.
class VtuWriter {
public:
  /// Returns whether every value was finite.
  bool write(const std::filesystem::path &path, const Snapshot &snapshot);

private:
  /// The last file holds the mesh's text in this range, and copying that costs no memory.
  struct MeshText {
    File file;
    long mesh_number;
    std::uint64_t begin, end;
  };
  std::optional<MeshText> last;
};

std::string pvtu_text(const std::vector<std::string> &pieces, const Snapshot &snapshot,
                      bool has_indicator);

/// Returns each VTK node's place among the cell's points, with x running fastest.
std::vector<int> vtk_node_order(int dimension, int degree);

/// Writes the bytes of consecutive cells, from `first` on, to `bytes`.
using BlockFiller = std::function<void(std::size_t first, std::size_t n_cells, void *bytes)>;

/// Appends the content of a VTK DataArray: zlib blocks behind a header of UInt64, in base64.
/// Only one block is in memory at a time.
void append_vtk_array(File &file, std::size_t n_cells, std::size_t bytes_per_cell,
                      const BlockFiller &fill);

} // namespace leapwave::output

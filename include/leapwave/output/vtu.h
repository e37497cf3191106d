#pragma once

#include <leapwave/output/file.h>
#include <leapwave/output/results.h>

#include <optional>

namespace leapwave::output {

/// How each .vtu, .pvtu and .pvd file starts.
inline constexpr std::string_view vtk_opening =
    "<?xml version=\"1.0\"?>\n<!-- Written by leapwave -->\n";

/// Writes this rank's cells as VTK Lagrange cells. deal.II's DataOutBase would hold several copies
/// of the field, more than the solver itself needs, and has no Lagrange cells in 1D.
class VtuWriter {
public:
  /// Returns whether every value was finite.
  bool write(const std::filesystem::path &path, const Snapshot &snapshot);

private:
  /// Where the last file holds what depends on the mesh alone. Copying that costs no memory.
  struct MeshText {
    File file;
    long mesh_number;
    std::uint64_t begin, end;
  };
  std::optional<MeshText> last;
};

/// The .pvtu file that joins the ranks' files.
std::string pvtu_text(const std::vector<std::string> &pieces, const Snapshot &snapshot,
                      bool has_indicator);

/// For each node of a VTK cell, its place among the cell's points with x running fastest.
std::vector<int> vtk_node_order(int dimension, int degree);

} // namespace leapwave::output

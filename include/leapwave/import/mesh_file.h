#pragma once

#include <leapwave/import/coarse_mesh.h>
#include <leapwave/import/mesh_limits.h>

#include <filesystem>

namespace leapwave {

CoarseMesh read_mesh_file(const std::filesystem::path &file, int dimension,
                          const MeshLimits &limits = MeshLimits());

CoarseMesh parse_mesh(std::string bytes, const std::string &file, int dimension,
                      const MeshLimits &limits = MeshLimits());

enum class MeshFormat { abaqus, binary_gmsh, binary_vtk, exodus, gmsh, gmsh_1, ucd, unv, vtk, vtu };

/// Returns nothing if the first bytes show that the file can only be text.
std::optional<MeshFormat> binary_format(std::string_view bytes, const std::string &file);

/// Takes decoded text. Refuses what is no mesh, and says what it is.
MeshFormat text_format(std::string_view text, const std::string &file);

/// Refuses a large file that is no mesh or is past the limits, without holding it in memory. Stops
/// at the first count that is too high. Leaves every other fault to the readers.
void check_size_of_mesh_file(const std::filesystem::path &file, const MeshLimits &limits);

} // namespace leapwave

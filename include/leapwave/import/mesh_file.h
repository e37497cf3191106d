#pragma once

#include <leapwave/import/coarse_mesh.h>
#include <leapwave/import/mesh_limits.h>

#include <filesystem>

namespace leapwave {

/// Reads a Gmsh, Exodus, Abaqus, UCD, VTK, VTU or UNV mesh, telling the format by the content.
CoarseMesh read_mesh_file(const std::filesystem::path &file, int dimension,
                          const MeshLimits &limits = MeshLimits());

/// The same for a file's bytes. `file` only names it in messages.
CoarseMesh parse_mesh(std::string bytes, const std::string &file, int dimension,
                      const MeshLimits &limits = MeshLimits());

} // namespace leapwave

#pragma once

#include <leapwave/import/coarse_mesh.h>

#include <filesystem>

namespace leapwave {

/// Reads a Gmsh, Abaqus, UCD, legacy VTK or UNV mesh, telling the format by the content.
CoarseMesh read_mesh_file(const std::filesystem::path &file, int dimension);

/// The same for a file's bytes. `file` only names it in messages.
CoarseMesh parse_mesh(std::string bytes, const std::string &file, int dimension);

} // namespace leapwave

#pragma once

#include <optional>
#include <string>

namespace leapwave {

enum class MeshFormat { abaqus, binary_gmsh, binary_vtk, exodus, gmsh, gmsh_1, ucd, unv, vtk, vtu };

/// Of a file that may hold binary data, from its first bytes. Nothing if it can only be text.
std::optional<MeshFormat> binary_format(std::string_view bytes, const std::string &file);

/// From the start of a decoded text. Refuses what is no mesh, and says what it is.
MeshFormat text_format(std::string_view text, const std::string &file);

} // namespace leapwave

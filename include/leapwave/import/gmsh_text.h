#pragma once

#include <string>

namespace leapwave {

/// The major version in a file's $MeshFormat, 2 or 4. Refuses any other.
int gmsh_version(std::string_view content, const std::string &file);

/// The sections of a text file that make the mesh, spelled as the Gmsh library needs them. Checks
/// what the library does not: it reads "0,5" as 0, and skips whatever a count leaves over.
std::string checked_gmsh_text(std::string_view text, const std::string &file);

} // namespace leapwave

#pragma once

#include <map>
#include <string>

namespace leapwave {

/// The key is the dimension and physical tag. We read the names ourselves, as the library takes
/// quadratic time and drops a name that two groups share.
using PhysicalNames = std::map<std::pair<long, long>, std::string>;

/// Returns the major version, 2 or 4, and refuses any other.
int gmsh_version(std::string_view content, const std::string &file);

/// Returns the mesh's sections, spelled as the Gmsh library needs them. Checks what the library
/// does not: it reads "0,5" as 0, and skips whatever a count leaves over.
std::string checked_gmsh_text(std::string_view text, const std::string &file, PhysicalNames &names);

std::string gmsh_1_as_version_2(std::string_view text, const std::string &file);

/// Cuts the names, which are text, out of a binary file.
PhysicalNames take_physical_names(std::string &content, const std::string &file);

} // namespace leapwave

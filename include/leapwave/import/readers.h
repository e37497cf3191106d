#pragma once

#include <leapwave/import/element_list.h>

/// One reader a format. Text is as decode_text() leaves it; `file` is the name for messages.
///
/// Only Gmsh's own format is left to a library. deal.II's readers build a triangulation at once, so
/// that they lose element numbers and set names and fail on mixed orientation, and Gmsh's drop the
/// cell data of VTK and the groups of UNV.
namespace leapwave {

ElementList read_gmsh(std::string content, bool is_binary, const std::string &file);
ElementList read_vtk(std::string_view content, bool is_binary, const std::string &file);
ElementList read_abaqus(std::string_view text, const std::string &file);
ElementList read_ucd(std::string_view text, const std::string &file);
ElementList read_unv(std::string_view text, const std::string &file);

} // namespace leapwave

#pragma once

#include <leapwave/import/element_list.h>
#include <leapwave/import/mesh_limits.h>

/// Text must come from decode_text(); `file` is the name for messages.
///
/// Only Gmsh's format, NetCDF and XML are left to libraries. deal.II's readers build a
/// triangulation at once, so that they lose element numbers and set names and fail on mixed
/// orientation, and Gmsh's drop the cell data of VTK and the groups of UNV.
namespace leapwave {

ElementList read_gmsh(std::string content, bool is_binary, const std::string &file);
ElementList read_vtk(std::string_view content, bool is_binary, const std::string &file);
ElementList read_abaqus(std::string_view text, const std::string &file);
ElementList read_ucd(std::string_view text, const std::string &file);
ElementList read_unv(std::string_view text, const std::string &file);

/// These may be compressed, so that a file's size does not bound its mesh.
ElementList read_vtu(std::string_view bytes, const std::string &file, const MeshLimits &limits);
ElementList read_exodus(std::string_view bytes, const std::string &file, const MeshLimits &limits);

} // namespace leapwave

#include <leapwave/import/mesh_file.h>

#include <leapwave/import/assembly.h>
#include <leapwave/import/gmsh_text.h>
#include <leapwave/import/mesh_format.h>
#include <leapwave/import/readers.h>
#include <leapwave/import/size_survey.h>
#include <leapwave/input/text_file.h>

namespace leapwave {
namespace {

ElementList read_elements(std::string content, const std::string &file, const MeshLimits &limits) {
  std::optional<MeshFormat> format = binary_format(content, file);
  if (!format) {
    content = decode_text(std::move(content), file);
    format = text_format(content, file);
  }
  switch (*format) {
  case MeshFormat::abaqus:
    return read_abaqus(content, file);
  case MeshFormat::exodus:
    return read_exodus(content, file, limits);
  case MeshFormat::gmsh_1:
    content = gmsh_1_as_version_2(content, file);
    [[fallthrough]];
  case MeshFormat::gmsh:
  case MeshFormat::binary_gmsh:
    return read_gmsh(std::move(content), format == MeshFormat::binary_gmsh, file);
  case MeshFormat::ucd:
    return read_ucd(content, file);
  case MeshFormat::unv:
    return read_unv(content, file);
  case MeshFormat::vtk:
  case MeshFormat::binary_vtk:
    return read_vtk(content, format == MeshFormat::binary_vtk, file);
  case MeshFormat::vtu:
    break;
  }
  return read_vtu(content, file, limits);
}

} // namespace

CoarseMesh parse_mesh(std::string bytes, const std::string &file, int dimension,
                      const MeshLimits &limits) {
  const ElementList list = read_elements(std::move(bytes), file, limits);
  return assemble_mesh(list, dimension, limits);
}

CoarseMesh read_mesh_file(const std::filesystem::path &file, int dimension,
                          const MeshLimits &limits) {
  survey_mesh_file(file, limits);
  return parse_mesh(read_bytes(file, max_mesh_bytes), file.string(), dimension, limits);
}

} // namespace leapwave

#include <leapwave/import/mesh_file.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/names.h>
#include <leapwave/import/assembly.h>
#include <leapwave/import/gmsh_text.h>
#include <leapwave/import/readers.h>
#include <leapwave/import/scanner.h>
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

bool is_binary_gmsh(std::string_view bytes) {
  Scanner in(bytes.substr(0, 100), "");
  return bytes.starts_with("$MeshFormat") && in.word("") == "$MeshFormat" && in.has_more() &&
         !in.word("").empty() && in.peek() == "1";
}

bool is_vtk(std::string_view content) {
  return normal_name(content.substr(0, 100)).starts_with("# vtk datafile");
}

bool is_binary_vtk(std::string_view bytes) {
  Scanner in(bytes.substr(0, 1000), "");
  in.rest_of_line();
  in.rest_of_line();
  return is_vtk(bytes) && same_name(in.peek(), "BINARY");
}

bool is_ucd(Scanner in) {
  while (in.peek().starts_with('#'))
    in.rest_of_line();
  int n_counts = 0;
  for (Scanner line(in.rest_of_line(), ""); line.has_more(); ++n_counts)
    if (!to_integer(line.word("")))
      return false;
  return n_counts == 5;
}

[[noreturn]] void refuse_format(const std::string &file, const std::string &what_it_is) {
  throw InputError(file + " " + what_it_is +
                   ". Export the mesh as Gmsh, Exodus II, Abaqus, UCD, VTK, VTU or UNV.");
}

bool is_xml(std::string_view content) {
  constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
  if (content.starts_with(byte_order_mark))
    content.remove_prefix(byte_order_mark.size());
  const std::string_view start = trimmed(content.substr(0, 100));
  return start.starts_with("<?xml") || start.starts_with("<VTKFile") || start.starts_with("<!--");
}

} // namespace

CoarseMesh parse_mesh(std::string bytes, const std::string &file, int dimension,
                      const MeshLimits &limits) {
  const ElementList list = read_elements(std::move(bytes), file, limits);
  return assemble_mesh(list, dimension, limits);
}

CoarseMesh read_mesh_file(const std::filesystem::path &file, int dimension,
                          const MeshLimits &limits) {
  check_size_of_mesh_file(file, limits);
  return parse_mesh(read_bytes(file, max_mesh_bytes), file.string(), dimension, limits);
}

std::optional<MeshFormat> binary_format(std::string_view bytes, const std::string &file) {
  if (is_binary_gmsh(bytes))
    return MeshFormat::binary_gmsh;
  if (is_binary_vtk(bytes))
    return MeshFormat::binary_vtk;
  if (bytes.starts_with("CDF") || bytes.starts_with("\x89HDF"))
    return MeshFormat::exodus;
  if (is_xml(bytes))
    return MeshFormat::vtu;
  if (bytes.starts_with("\x1F\x8B") || bytes.starts_with("PK\3\4"))
    throw InputError(file + " is compressed. Unpack it first.");
  return std::nullopt;
}

MeshFormat text_format(std::string_view text, const std::string &file) {
  Scanner in(text, file);
  const std::string first_word = normal_name(in.peek());
  if (first_word == "$nod")
    return MeshFormat::gmsh_1;
  if (first_word.starts_with('$'))
    return MeshFormat::gmsh;
  if (is_vtk(in.rest()))
    return MeshFormat::vtk;
  if (is_xml(in.rest()))
    return MeshFormat::vtu;
  if (first_word.starts_with('*'))
    return MeshFormat::abaqus;
  if (first_word == "-1")
    return MeshFormat::unv;
  if (is_ucd(in))
    return MeshFormat::ucd;
  if (file.ends_with(".geo") || text.find("Point(") != text.npos)
    throw InputError(file + " is a Gmsh script, not a mesh, and scripts are never run. Mesh it "
                            "with gmsh -2 or gmsh -3, and name the .msh file.");
  refuse_format(file, first_word.empty() ? "is empty"
                                         : "starts with " + in_quotes(in.rest_of_line()) +
                                               ", as no mesh format does");
}

} // namespace leapwave

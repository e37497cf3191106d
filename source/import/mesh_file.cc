#include <leapwave/import/mesh_file.h>

#include <leapwave/base/errors.h>
#include <leapwave/import/assembly.h>
#include <leapwave/import/readers.h>
#include <leapwave/import/scanner.h>
#include <leapwave/input/names.h>
#include <leapwave/input/text_file.h>

namespace leapwave {
namespace {

/// This also keeps the numbers of nodes and elements within an int.
constexpr std::uintmax_t max_mesh_bytes = 4'000'000'000;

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
                   ". Export the mesh as Gmsh 2.2 or 4.1, Abaqus, UCD, legacy VTK or UNV.");
}

ElementList read_elements(std::string bytes, const std::string &file) {
  if (is_binary_gmsh(bytes))
    return read_gmsh(std::move(bytes), true, file);
  if (is_binary_vtk(bytes))
    return read_vtk(bytes, true, file);
  if (bytes.starts_with("CDF") || bytes.starts_with("\x89HDF"))
    refuse_format(file, "is a NetCDF or HDF5 file, such as Exodus or MED");
  if (bytes.starts_with("\x1F\x8B") || bytes.starts_with("PK\3\4"))
    throw InputError(file + " is compressed. Unpack it first.");
  if (bytes.starts_with("<?xml") || bytes.starts_with("<VTKFile"))
    refuse_format(file, "is an XML file, such as VTU or XDMF");

  std::string text = decode_text(std::move(bytes), file);
  Scanner in(text, file);
  const std::string first_word = normal_name(in.peek());
  if (first_word == "$nod")
    refuse_format(file, "is in version 1 of Gmsh's format");
  if (first_word.starts_with('$'))
    return read_gmsh(std::move(text), false, file);
  if (is_vtk(in.rest()))
    return read_vtk(text, false, file);
  if (first_word.starts_with('*'))
    return read_abaqus(text, file);
  if (first_word == "-1")
    return read_unv(text, file);
  if (is_ucd(in))
    return read_ucd(text, file);
  if (file.ends_with(".geo") || text.find("Point(") != text.npos)
    throw InputError(file + " is a Gmsh script, not a mesh, and scripts are never run. Mesh it "
                            "with gmsh -2 or gmsh -3, and name the .msh file.");
  refuse_format(file, first_word.empty() ? "is empty"
                                         : "starts with " + in_quotes(in.rest_of_line()) +
                                               ", as no mesh format does");
}

} // namespace

CoarseMesh parse_mesh(std::string bytes, const std::string &file, int dimension) {
  const ElementList list = read_elements(std::move(bytes), file);
  return assemble_mesh(list, dimension);
}

CoarseMesh read_mesh_file(const std::filesystem::path &file, int dimension) {
  return parse_mesh(read_bytes(file, max_mesh_bytes), file.string(), dimension);
}

} // namespace leapwave

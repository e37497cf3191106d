#include <leapwave/import/readers.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/import/assembly.h>
#include <leapwave/import/vtk_grid.h>
#include <leapwave/import/vtu_arrays.h>

#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/property_tree/xml_parser.hpp>

namespace leapwave {
namespace {

/// The parser recurses, and a VTK file is less than ten elements deep.
constexpr int max_xml_depth = 100;

constexpr std::array boundary_id_arrays{"boundary id", "boundary_id", "boundaryid"};

/// Appended data may be raw, and is then no XML.
struct VtuParts {
  std::string xml;
  std::string_view appended;
};

VtuParts cut_off_appended_data(std::string_view bytes) {
  const std::size_t tag_end = bytes.find('>', bytes.find("<AppendedData"));
  const std::size_t underscore = bytes.find('_', tag_end);
  if (underscore == bytes.npos)
    return {std::string(bytes), ""};
  return {std::string(bytes.substr(0, underscore)) + "</AppendedData></VTKFile>",
          bytes.substr(underscore + 1)};
}

bool is_nested_too_deeply(std::string_view xml) {
  int depth = 0;
  for (std::size_t at = xml.find('<'); at != xml.npos && depth <= max_xml_depth;
       at = xml.find('<', at + 1)) {
    const std::size_t end = xml.find_first_of("<>", at + 1);
    const std::string_view tag = xml.substr(at + 1, end - at - 1);
    if (tag.starts_with('/'))
      depth = std::max(depth - 1, 0);
    else if (!tag.ends_with('/') && !tag.starts_with('?') && !tag.starts_with('!'))
      ++depth;
  }
  return depth > max_xml_depth;
}

XmlNode parse_xml(std::string xml, const std::string &file) {
  if (is_nested_too_deeply(xml))
    throw InputError(concat(file, ": its XML is more than ", max_xml_depth,
                            " elements deep. Export the mesh again."));
  XmlNode document;
  try {
    std::istringstream in(std::move(xml));
    read_xml(in, document, boost::property_tree::xml_parser::no_comments);
  } catch (const boost::property_tree::xml_parser_error &error) {
    throw InputError(concat(file, ":", error.line(), ": this is not valid XML: ", error.message(),
                            ". The file is cut off or damaged: export the mesh again."));
  }
  return document;
}

const XmlNode &unstructured_file(const XmlNode &document, const std::string &file) {
  const auto root = document.get_child_optional("VTKFile");
  if (!root)
    throw InputError(file + " is an XML file, such as XDMF, but not VTU. Save the mesh as one "
                            "unstructured grid in a .vtu file.");
  if (!root->get_child_optional("UnstructuredGrid"))
    throw InputError(concat(file, " holds VTK's type ", in_quotes(xml_attribute(*root, "type")),
                            ". Save the mesh as one unstructured grid in a .vtu file."));
  return *root;
}

/// Returns the scalar array with the earliest of the `names`, or null.
const XmlNode *find_array(const XmlNode &piece, const std::string &section,
                          std::span<const char *const> names) {
  if (const auto arrays = piece.get_child_optional(section))
    for (const char *name : names)
      for (const auto &[tag, array] : *arrays)
        if (tag == "DataArray" && same_name(xml_attribute(array, "Name"), name) &&
            xml_attribute(array, "type") != "String" &&
            to_integer(xml_attribute(array, "NumberOfComponents")).value_or(1) == 1)
          return &array;
  return nullptr;
}

class VtuReader {
public:
  VtuReader(const XmlNode &root, std::string_view appended, const std::string &file,
            const MeshLimits &limits, bool is_from_deal_ii)
      : arrays(root, appended, file), whole_file("", file, 0), file(file), limits(limits),
        is_from_deal_ii(is_from_deal_ii) {}

  ElementList read(const XmlNode &pieces) && {
    for (const auto &[tag, piece] : pieces)
      if (tag == "Piece")
        add_piece(piece);
    ElementList list = vtk_elements(grid, file, "the arrays of the pieces");
    // deal.II gives each cell its own points, and VTK each piece.
    if (is_from_deal_ii || pieces.count("Piece") > 1)
      merge_coincident_nodes(list);
    return list;
  }

private:
  long count(const XmlNode &piece, const std::string &name) const {
    const std::string text = xml_attribute(piece, name);
    const long n = to_integer(text).value_or(-1);
    if (n < 0)
      whole_file.refuse(
          concat(name, " is ", in_quotes(text), " and must be a count. Export the mesh again."));
    return n;
  }

  const XmlNode &required(const XmlNode *array, const std::string &name) const {
    if (array == nullptr)
      whole_file.refuse(concat("a piece has no array of ", name, ". Export the mesh again."));
    return *array;
  }

  std::vector<long> integers(const XmlNode &array, long n) const {
    return whole_numbers(arrays.read(array, n), whole_file,
                         "the array " + in_quotes(xml_attribute(array, "Name")));
  }

  std::vector<long> cell_array(const XmlNode &piece, const char *name, long n) const {
    return integers(required(find_array(piece, "Cells", {&name, 1}), name), n);
  }

  void add_points(const XmlNode &piece, long n_points) {
    const XmlNode &array =
        required(piece.get_child_optional("Points.DataArray").get_ptr(), "points");
    const long width = xml_attribute(array, "NumberOfComponents") == "2" ? 2 : 3;
    const std::vector<double> values = arrays.read(array, n_points * width);
    for (auto first = values.begin(); first != values.end(); first += width)
      std::copy_n(first, width, grid.points.emplace_back().begin());
  }

  /// deal.II's GridOut gives each point the material of its cell.
  void add_ids_of_points(const XmlNode &array, long n_points, const std::vector<long> &ends,
                         const std::vector<long> &connectivity) {
    const std::vector<long> ids = integers(array, n_points);
    for (const long end : ends)
      if (end > 0 && end <= std::ssize(connectivity) && connectivity[end - 1] >= 0 &&
          connectivity[end - 1] < n_points)
        grid.ids.push_back(ids[connectivity[end - 1]]);
  }

  void add_piece(const XmlNode &piece) {
    const long n_points = count(piece, "NumberOfPoints"), n_cells = count(piece, "NumberOfCells");
    const long first_point = std::ssize(grid.points), first_node = std::ssize(grid.connectivity);
    limits.check_elements(1.0 * n_cells + 1.0 * std::ssize(grid.types), file);
    limits.check_nodes(1.0 * n_points + 1.0 * first_point, file);
    if (n_cells == 0)
      return;
    add_points(piece, n_points);
    const std::vector<long> ends = cell_array(piece, "offsets", n_cells),
                            connectivity = cell_array(piece, "connectivity", ends.back());
    for (const long end : ends)
      grid.offsets.push_back(first_node + end);
    for (const long point : connectivity)
      grid.connectivity.push_back(point < 0 ? point : first_point + point);
    std::ranges::copy(cell_array(piece, "types", n_cells), std::back_inserter(grid.types));

    if (const XmlNode *ids = find_array(piece, "CellData", vtk_id_arrays))
      std::ranges::copy(integers(*ids, n_cells), std::back_inserter(grid.ids));
    else if (const XmlNode *of_points = find_array(piece, "PointData", vtk_id_arrays);
             of_points != nullptr && is_from_deal_ii)
      add_ids_of_points(*of_points, n_points, ends, connectivity);
    if (const XmlNode *ids = find_array(piece, "CellData", boundary_id_arrays))
      std::ranges::copy(integers(*ids, n_cells), std::back_inserter(grid.boundary_ids));
  }

  VtuArrays arrays;
  Scanner whole_file;
  const std::string &file;
  const MeshLimits &limits;
  bool is_from_deal_ii;
  VtkGrid grid;
};

} // namespace

ElementList read_vtu(std::string_view bytes, const std::string &file, const MeshLimits &limits) {
  auto [xml, appended] = cut_off_appended_data(bytes);
  const bool is_from_deal_ii = xml.find("generated by the deal.II library") != xml.npos;
  const XmlNode document = parse_xml(std::move(xml), file);
  const XmlNode &root = unstructured_file(document, file);
  return VtuReader(root, appended, file, limits, is_from_deal_ii)
      .read(root.get_child("UnstructuredGrid"));
}

} // namespace leapwave

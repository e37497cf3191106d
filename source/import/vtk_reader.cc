#include <leapwave/import/readers.h>

#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/import/vtk_grid.h>

#include <algorithm>

namespace leapwave {
namespace {

class VtkReader {
public:
  VtkReader(std::string_view content, bool is_binary, const std::string &file)
      : in(content, file, is_binary ? 0 : 1), is_binary(is_binary), file(file) {}

  ElementList read() && {
    read_header();
    while (in.has_more())
      read_section(keyword());
    return vtk_elements(grid, file, "CELLS, CELL_TYPES and CELL_DATA");
  }

private:
  std::string keyword() { return normal_name(in.word("a keyword")); }

  void expect(const std::string &wanted) {
    if (const std::string_view found = in.word(wanted); !same_name(found, wanted))
      in.refuse(concat("found ", in_quotes(found), " where ", wanted, " should be. Save the mesh ",
                       "as an unstructured grid in the legacy VTK format."));
  }

  void read_header() {
    in.has_more();
    in.rest_of_line();
    // The title may be empty, or followed by empty lines.
    const std::string_view title = in.next_line("the title").rest();
    if (!same_name(title, is_binary ? "BINARY" : "ASCII") || !same_name(in.peek(), "DATASET"))
      expect(is_binary ? "BINARY" : "ASCII");
    expect("DATASET");
    expect("UNSTRUCTURED_GRID");
  }

  void read_section(const std::string &name) {
    if (name == "points") {
      const long n = in.count("the number of points");
      const std::vector<double> values = numbers(n, 3, keyword());
      grid.points.resize(n);
      for (long i = 0; i < 3 * n; ++i)
        grid.points[i / 3][i % 3] = values[i];
    } else if (name == "cells") {
      read_cells();
    } else if (name == "cell_types") {
      grid.types = integers(in.count("the number of cells"), "int");
    } else if (name == "cell_data" || name == "point_data") {
      in_cell_data = name == "cell_data";
      // No array need follow, so the rest of the file does not bound this count.
      n_tuples = in.integer("the number of values");
    } else if (name == "metadata") {
      skip_metadata();
    } else if (name == "field") {
      read_field();
    } else {
      read_attribute(name);
    }
  }

  /// It ends in an empty line, but a component without a name is an empty line too.
  void skip_metadata() {
    in.rest_of_line();
    for (std::string_view line; !(line = in.rest_of_line()).empty();)
      if (same_name(line, "COMPONENT_NAMES"))
        for (long left = last_width; left > 0 && !in.rest().empty(); --left)
          in.rest_of_line();
  }

  /// Metadata may follow any array.
  void pass_metadata() {
    if (same_name(in.peek(), "METADATA"))
      read_section(keyword());
  }

  void read_cells() {
    std::vector<long> &offsets = grid.offsets, &connectivity = grid.connectivity;
    const long n = in.count("the number of cells"), size = in.count("the size of the cell list");
    if (Scanner ahead = in; same_name(ahead.peek(), "OFFSETS")) {
      keyword();
      offsets = integers(n, keyword());
      pass_metadata();
      expect("CONNECTIVITY");
      connectivity = integers(size, keyword());
      return;
    }
    const std::vector<long> values = integers(size, "int");
    offsets = {0};
    connectivity.clear();
    for (auto next = values.begin(); next != values.end(); next += *next + 1) {
      if (*next < 0 || *next >= values.end() - next)
        in.refuse(concat("element ", offsets.size() - 1, " has ", *next, " nodes, which CELLS ",
                         "cannot hold. Export the mesh again."));
      connectivity.insert(connectivity.end(), next + 1, next + 1 + *next);
      offsets.push_back(std::ssize(connectivity));
    }
  }

  void read_field() {
    keyword();
    for (long n_arrays = in.count("the number of arrays"); n_arrays > 0; --n_arrays) {
      pass_metadata();
      const std::string name = keyword();
      if (name == "null_array")
        continue;
      const long n_components = in.integer("the number of components");
      const long n = in.integer("the number of values");
      read_array(name, n, n_components, keyword());
    }
  }

  void read_attribute(const std::string &kind) {
    static const std::map<std::string, long> widths{
        {"vectors", 3},    {"normals", 3},      {"tensors", 9},   {"tensors6", 6},
        {"global_ids", 1}, {"pedigree_ids", 1}, {"edge_flags", 1}};
    const std::string colour_type = is_binary ? "unsigned_char" : "float";
    if (kind == "scalars") {
      const std::string name = keyword(), type = keyword();
      const long width = to_integer(in.rest_of_line()).value_or(1);
      if (Scanner ahead = in; is_binary || same_name(ahead.peek(), "LOOKUP_TABLE")) {
        expect("LOOKUP_TABLE");
        keyword();
      }
      read_array(name, n_tuples, width, type);
    } else if (widths.contains(kind)) {
      keyword();
      read_array("", n_tuples, widths.at(kind), keyword());
    } else if (kind == "color_scalars" || kind == "texture_coordinates" || kind == "lookup_table") {
      keyword();
      const long n = in.count("the number of values");
      read_array("", kind == "lookup_table" ? 4 : n_tuples, n,
                 kind == "texture_coordinates" ? keyword() : colour_type);
    } else {
      in.refuse(concat("found ", in_quotes(kind), " where a VTK keyword should be. Check the ",
                       "count of the section before it, or export the mesh again."));
    }
  }

  void read_array(const std::string &name, long n, long width, const std::string &type) {
    const long rank = std::ranges::find(vtk_id_arrays, name) - vtk_id_arrays.begin();
    const long size = checked_size(n, width, is_binary && type == "bit" ? 8 : 1);
    last_width = width;
    if (type.ends_with("string") || type == "variant") {
      skip_texts(size, type == "variant");
    } else if (in_cell_data && width == 1 && n > 0 && rank < rank_of_ids) {
      grid.ids = integers(n, type);
      rank_of_ids = rank;
    } else if (is_binary) {
      type == "bit" ? raw_bytes((size + 7) / 8, 1, "char") : raw_bytes(n, width, type);
    } else {
      for (long left = size; left > 0; --left)
        in.word("a value");
    }
  }

  /// In binary, each follows its length, whose first two bits say if that takes 8, 4, 2 or 1 bytes.
  void skip_binary_string() {
    const auto first = static_cast<unsigned char>(in.bytes(1, "a string")[0]);
    std::size_t length = first & 0x3F;
    for (const unsigned char byte : in.bytes((8 >> (first >> 6)) - 1, "a string"))
      length = length << 8 | byte;
    in.bytes(length, "a string");
  }

  void skip_texts(long n, bool are_variants) {
    in.rest_of_line();
    for (long left = n; left > 0; --left)
      if (is_binary && !are_variants) {
        skip_binary_string();
      } else {
        // VTK gives each a line, which may be empty. People also put several strings in one.
        Scanner line = in.this_line();
        for (bool is_first = true; !are_variants && line.has_more(); is_first = false) {
          line.word("a string");
          left -= is_first ? 0 : 1;
        }
      }
  }

  long checked_size(long n, long width, long n_per_byte = 1) const {
    if (n < 0 || width < 0 || (n > 0 && width > n_per_byte * std::ssize(in.rest()) / n))
      in.refuse(concat("the rest of the file cannot hold ", n, " times ", width, " values. It is ",
                       "cut off or damaged: export the mesh again."));
    return n * width;
  }

  std::string_view raw_bytes(long n, long width, const std::string &type) {
    const std::size_t size = VtkNumberType(type).size;
    if (size == 0)
      in.refuse(concat("binary arrays of type ", in_quotes(type), " are not supported. Save the ",
                       "mesh as ASCII."));
    in.rest_of_line();
    return in.bytes(checked_size(n, width) * size, "an array's values");
  }

  std::vector<double> numbers(long n, long width, const std::string &type) {
    last_width = width;
    if (is_binary)
      return VtkNumberType(type).decode(raw_bytes(n, width, type), true);
    std::vector<double> values;
    for (long left = checked_size(n, width); left > 0; --left)
      values.push_back(in.real("a number"));
    return values;
  }

  std::vector<long> integers(long n, const std::string &type) {
    return whole_numbers(numbers(n, 1, type), in, "the array that ends here");
  }

  Scanner in;
  bool is_binary, in_cell_data = false;
  const std::string &file;
  long n_tuples = 0, rank_of_ids = vtk_id_arrays.size();
  long last_width = 0;
  VtkGrid grid;
};

} // namespace

ElementList read_vtk(std::string_view content, bool is_binary, const std::string &file) {
  return VtkReader(content, is_binary, file).read();
}

} // namespace leapwave

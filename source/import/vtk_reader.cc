#include <leapwave/import/readers.h>

#include <leapwave/base/format.h>
#include <leapwave/import/scanner.h>
#include <leapwave/input/names.h>

#include <algorithm>
#include <bit>
#include <cstdint>

namespace leapwave {
namespace {

const ElementType *vtk_type(long code) {
  static const ElementType pixel(2, "0 1 3 2"), voxel(3, "0 1 3 2 4 5 7 6");
  static const std::map<long, const ElementType *> types{{1, common_type(0, 1)},
                                                         {3, common_type(1, 2)},
                                                         {5, common_type(2, 3)},
                                                         {8, &pixel},
                                                         {9, common_type(2, 4)},
                                                         {10, common_type(3, 4)},
                                                         {11, &voxel},
                                                         {12, common_type(3, 8)},
                                                         {21, common_type(1, 3)},
                                                         {22, common_type(2, 6)},
                                                         {23, common_type(2, 8)},
                                                         {24, common_type(3, 10)},
                                                         {25, common_type(3, 20)},
                                                         {28, common_type(2, 9)},
                                                         {29, common_type(3, 27)}};
  const auto entry = types.find(code);
  return entry == types.end() ? nullptr : entry->second;
}

/// The names of the cell arrays that hold ids, the preferred one first.
constexpr std::array id_arrays{"materialid", "material_id",   "material",
                               "mat_id",     "gmsh:physical", "cellentityids"};

/// 0 for a type that we do not know.
std::size_t size_of(const std::string &type) {
  const auto has = [&](const char *part) { return type.find(part) != type.npos; };
  if (has("64") || has("long") || type == "double")
    return 8;
  if (has("16") || has("short"))
    return 2;
  if (has("8") || has("char"))
    return 1;
  return has("int") || type == "float" || type == "vtkidtype" ? 4 : 0;
}

double from_big_endian(std::string_view bytes, const std::string &type) {
  std::uint64_t bits = 0;
  for (const unsigned char byte : bytes)
    bits = bits << 8 | byte;
  if (type == "double" || type.ends_with("float64"))
    return std::bit_cast<double>(bits);
  if (type == "float" || type.ends_with("float32"))
    return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
  if (type.starts_with("unsigned") || type.starts_with("vtktypeu"))
    return static_cast<double>(bits);
  const std::size_t n_unused = 64 - 8 * bytes.size();
  return static_cast<double>(static_cast<std::int64_t>(bits << n_unused) >> n_unused);
}

class VtkReader {
public:
  VtkReader(std::string_view content, bool is_binary, const std::string &file)
      : in(content, file, is_binary ? 0 : 1), is_binary(is_binary), list{file} {}

  ElementList read() && {
    read_header();
    while (in.has_more())
      read_section(keyword());
    add_elements();
    return std::move(list);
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
      list.nodes.resize(n);
      for (long i = 0; i < 3 * n; ++i)
        list.nodes[i / 3][i % 3] = values[i];
    } else if (name == "cells") {
      read_cells();
    } else if (name == "cell_types") {
      types = integers(in.count("the number of cells"), "int");
    } else if (name == "cell_data" || name == "point_data") {
      in_cell_data = name == "cell_data";
      n_tuples = in.count("the number of values");
    } else if (name == "metadata") {
      in.rest_of_line();
      while (!in.rest_of_line().empty())
        continue;
    } else if (name == "field") {
      read_field();
    } else {
      read_attribute(name);
    }
  }

  void read_cells() {
    const long n = in.count("the number of cells"), size = in.count("the size of the cell list");
    if (Scanner ahead = in; same_name(ahead.peek(), "OFFSETS")) {
      keyword();
      offsets = integers(n, keyword());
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
      std::string name = keyword();
      if (name == "metadata") {
        read_section(name);
        name = keyword();
      }
      if (name == "null_array")
        continue;
      const long n_components = in.integer("the number of components");
      const long n = in.count("the number of values");
      read_array(name, n, n_components, keyword());
    }
  }

  void read_attribute(const std::string &kind) {
    static const std::map<std::string, long> widths{{"vectors", 3},    {"normals", 3},
                                                    {"tensors", 9},    {"tensors6", 6},
                                                    {"global_ids", 1}, {"pedigree_ids", 1}};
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
    const long rank = std::ranges::find(id_arrays, name) - id_arrays.begin();
    if (in_cell_data && width == 1 && rank < rank_of_ids) {
      ids = integers(n, type);
      rank_of_ids = rank;
    } else if (is_binary) {
      raw_bytes(n, width, type);
    } else {
      for (long left = checked_size(n, width); left > 0; --left)
        in.word("a value");
    }
  }

  long checked_size(long n, long width) const {
    if (width < 0 || (n > 0 && width > std::ssize(in.rest()) / n))
      in.refuse(concat("the rest of the file cannot hold ", n, " times ", width, " values. It is ",
                       "cut off or damaged: export the mesh again."));
    return n * width;
  }

  std::string_view raw_bytes(long n, long width, const std::string &type) {
    if (size_of(type) == 0)
      in.refuse(concat("binary arrays of type ", in_quotes(type), " are not supported. Save the ",
                       "mesh as ASCII."));
    in.rest_of_line();
    return in.bytes(checked_size(n, width) * size_of(type), "an array's values");
  }

  std::vector<double> numbers(long n, long width, const std::string &type) {
    std::vector<double> values;
    if (is_binary) {
      const std::string_view bytes = raw_bytes(n, width, type);
      for (std::size_t i = 0, size = size_of(type); i < bytes.size(); i += size)
        values.push_back(from_big_endian(bytes.substr(i, size), type));
    } else {
      for (long left = checked_size(n, width); left > 0; --left)
        values.push_back(in.real("a number"));
    }
    return values;
  }

  std::vector<long> integers(long n, const std::string &type) {
    std::vector<long> result;
    for (const double value : numbers(n, 1, type)) {
      if (value != std::floor(value) || std::abs(value) > 1e15)
        in.refuse(concat("the array that ends here holds ", value, " where a whole number should ",
                         "be. Correct it, or export the mesh again."));
      result.push_back(static_cast<long>(value));
    }
    return result;
  }

  void add_elements() {
    const Scanner whole_file("", list.file, 0);
    if (offsets.size() != types.size() + 1 || (!ids.empty() && ids.size() != types.size()) ||
        offsets.front() != 0 || offsets.back() != std::ssize(connectivity) ||
        !std::ranges::is_sorted(offsets))
      whole_file.refuse("CELLS, CELL_TYPES and CELL_DATA do not agree on the cells. The file is "
                        "cut off or damaged: export the mesh again.");
    std::map<long, std::vector<int>> elements_of_id;
    for (long cell = 0; cell < std::ssize(types); ++cell) {
      std::vector<int> nodes;
      for (long i = offsets[cell]; i < offsets[cell + 1]; ++i) {
        if (connectivity[i] < 0 || connectivity[i] >= std::ssize(list.nodes))
          whole_file.refuse(concat("element ", cell, " uses point ", connectivity[i],
                                   ", but there ", "are ", list.nodes.size(),
                                   " points, counted from 0."));
        nodes.push_back(static_cast<int>(connectivity[i]));
      }
      const int element =
          list.add(cell, 0, vtk_type(types[cell]), nodes, std::to_string(types[cell]));
      if (!ids.empty())
        elements_of_id[ids[cell]].push_back(element);
    }
    list.add_groups(std::move(elements_of_id));
  }

  Scanner in;
  bool is_binary, in_cell_data = false;
  long n_tuples = 0, rank_of_ids = id_arrays.size();
  std::vector<long> offsets{0}, connectivity, types, ids;
  ElementList list;
};

} // namespace

ElementList read_vtk(std::string_view content, bool is_binary, const std::string &file) {
  return VtkReader(content, is_binary, file).read();
}

} // namespace leapwave

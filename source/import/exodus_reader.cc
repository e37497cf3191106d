#include <leapwave/import/readers.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/import/netcdf_library.h>
#include <leapwave/import/scanner.h>
#include <leapwave/input/text_file.h>

#include <algorithm>
#include <iomanip>
#include <numeric>
#include <set>

namespace leapwave {
namespace {

/// A shell's first two sides are its front and its back, and its edges follow.
constexpr long n_shell_faces = 2;

/// Leaves out results, attributes and distribution factors.
bool is_mesh_data(const std::string &name) {
  static const std::set<std::string> stems{
      "coord",    "coordx",  "coordy",  "coordz",  "connect",  "eb_prop", "eb_names",    "ss_prop",
      "ss_names", "elem_ss", "side_ss", "ns_prop", "ns_names", "node_ns", "elem_num_map"};
  return stems.contains(name.substr(0, name.find_first_of("0123456789")));
}

class ExodusReader {
public:
  ExodusReader(NetcdfFile data, const std::string &file) : data(std::move(data)), list{file} {}

  ElementList read(const MeshLimits &limits) && {
    limits.check_elements(static_cast<double>(size("num_elem")), list.file);
    limits.check_nodes(static_cast<double>(size("num_nodes")), list.file);
    read_nodes();
    std::vector<Group> blocks;
    for (const std::size_t i : indices("eb", "num_el_blk"))
      blocks.push_back(read_block(i));
    n_elements = std::ssize(list.elements);
    if (n_elements != size("num_elem"))
      refuse(
          concat("its blocks hold ", n_elements, " elements, and num_elem is ", size("num_elem")));
    if (data.variables.contains("elem_num_map"))
      number_elements();

    for (const std::size_t i : indices("ss", "num_side_sets"))
      add_boundary(read_side_set(i), "sideset_");
    for (Group &block : blocks)
      if (block.elements.empty() || list.elements[block.elements[0]].type->dimension == dimension)
        list.groups.push_back(std::move(block));
      else
        add_boundary(std::move(block), "block_");
    for (const std::size_t i : indices("ns", "num_node_sets"))
      add_boundary(read_node_set(i), "nodeset_");
    if (size("num_elems_global") > n_elements)
      list.warnings.push_back(concat(list.file, " holds only one partition of a mesh: ", n_elements,
                                     " of its ", size("num_elems_global"), " elements. Its cuts ",
                                     "are boundaries. Join the files, as SEACAS's epu does."));
    return std::move(list);
  }

private:
  [[noreturn]] void refuse(const std::string &problem) const {
    throw InputError(
        concat(list.file, ": ", problem, ". The file is damaged: export the mesh again."));
  }

  /// Exodus leaves out a dimension that is zero.
  long size(const std::string &dimension_name) const {
    const auto entry = data.dimensions.find(dimension_name);
    return entry == data.dimensions.end() ? 0 : entry->second;
  }

  const std::vector<double> &numbers(const std::string &name, double n) {
    const std::vector<double> &values = data.variables[name].numbers;
    if (static_cast<double>(values.size()) != n)
      refuse(concat("the variable ", name, " has ", values.size(), " values and should have ", n));
    return values;
  }

  /// The file counts the `n_things` from 1, and the result from 0.
  std::vector<int> places(const std::string &name, double n, long n_things) {
    std::vector<int> result;
    for (const double value : numbers(name, n)) {
      if (!(value >= 1 && value <= static_cast<double>(n_things)))
        refuse(concat("the variable ", name, " holds ", value, ", outside 1 to ", n_things));
      result.push_back(static_cast<int>(value) - 1);
    }
    return result;
  }

  std::vector<std::size_t> indices(const std::string &kind, const std::string &count) {
    std::vector<std::size_t> all(numbers(kind + "_prop1", 1.0 * size(count)).size());
    std::iota(all.begin(), all.end(), 0);
    return all;
  }

  /// The id comes last among the group's names.
  Group new_group(const std::string &kind, std::size_t i) {
    Group group{{concat(std::setprecision(18), data.variables[kind + "_prop1"].numbers[i])}};
    if (const auto &names = data.variables[kind + "_names"].texts; i < names.size())
      if (const std::string name(trimmed(decode_text(names[i], list.file))); !name.empty())
        group.names.insert(group.names.begin(), name);
    return group;
  }

  /// Side sets, node sets and blocks count their ids apart, so the first to have one keeps it.
  void add_boundary(Group group, const std::string &prefix) {
    const std::string id = group.names.back();
    if (!boundary_ids.insert(id).second)
      group.names.back() = prefix + id;
    list.groups.push_back(std::move(group));
  }

  void read_nodes() {
    const long n_nodes = size("num_nodes"), n_axes = size("num_dim");
    if (n_axes < 1 || n_axes > 3)
      refuse(concat("num_dim is ", n_axes));
    const bool is_one_array = data.variables.contains("coord");
    for (long d = 0; d < n_axes; ++d) {
      const std::vector<double> &values = is_one_array
                                              ? numbers("coord", 1.0 * n_axes * n_nodes)
                                              : numbers(concat("coord", "xyz"[d]), 1.0 * n_nodes);
      list.nodes.resize(n_nodes);
      for (long i = 0; i < n_nodes; ++i)
        list.nodes[i][d] = values[is_one_array ? d * n_nodes + i : i];
    }
  }

  Group read_block(std::size_t i) {
    const std::string name = concat("connect", i + 1);
    const long n = size(concat("num_el_in_blk", i + 1)),
               width = size(concat("num_nod_per_el", i + 1));
    const std::vector<int> nodes = places(name, 1.0 * n * width, std::ssize(list.nodes));
    const std::string type_name = data.variables[name].attributes["elem_type"];
    const ElementType *type = exodus_type(type_name, width);
    const std::string description = concat(in_quotes(type_name), " with ", width, " nodes");
    const bool is_shell = normal_name(type_name).find("shell") != std::string::npos;
    Group block = new_group("eb", i);
    for (long k = 0; k < n; ++k) {
      const auto first = nodes.begin() + k * width;
      block.elements.push_back(
          list.add(std::ssize(list.elements) + 1, 0, type, {first, first + width}, description));
      named_shell.push_back(is_shell);
      dimension = std::max(dimension, type->dimension);
    }
    return block;
  }

  void number_elements() {
    const std::vector<int> map = places("elem_num_map", 1.0 * n_elements, no_limit);
    for (long i = 0; i < n_elements; ++i)
      list.elements[i].number = map[i] + 1L;
  }

  /// By the standard, a triangle in a file with three coordinates is a shell. Some writers give it
  /// the sides 1 to 3 all the same, which shows in that they use several of these and no other.
  bool triangles_are_shells() {
    if (size("num_dim") < 3)
      return false;
    std::set<double> sides;
    for (const std::size_t i : indices("ss", "num_side_sets")) {
      const std::vector<double> &of_set = data.variables[concat("side_ss", i + 1)].numbers;
      sides.insert(of_set.begin(), of_set.end());
    }
    return dimension == 3 || sides.size() < 2 || *sides.rbegin() > 3;
  }

  Group read_side_set(std::size_t i) {
    if (i == 0)
      has_triangular_shells = triangles_are_shells();
    const double n = 1.0 * size(concat("num_side_ss", i + 1));
    const std::vector<int> owners = places(concat("elem_ss", i + 1), n, n_elements),
                           labels = places(concat("side_ss", i + 1), n, no_limit);
    Group group = new_group("ss", i);
    for (std::size_t k = 0; k < owners.size(); ++k) {
      const Element owner = list.elements[owners[k]];
      const bool is_triangle = owner.type->dimension == 2 && owner.type->n_corners() == 3;
      const bool is_shell = named_shell[owners[k]] || (is_triangle && has_triangular_shells);
      const auto &sides = exodus_sides(*owner.type);
      const long side = labels[k] - (is_shell ? n_shell_faces : 0);
      if (owner.type->dimension < dimension) {
        if (labels[k] < n_shell_faces)
          group.elements.push_back(owners[k]);
      } else if (side >= std::ssize(sides)) {
        list.refuse(owner, concat("has no side ", labels[k] + 1, ", which the side set ",
                                  group.names.front(), " names. Export the mesh again."));
      } else if (side >= 0) {
        group.elements.push_back(list.add_side(owners[k], sides[side]));
      }
    }
    return group;
  }

  Group read_node_set(std::size_t i) {
    Group group = new_group("ns", i);
    group.nodes = places(concat("node_ns", i + 1), 1.0 * size(concat("num_nod_ns", i + 1)),
                         std::ssize(list.nodes));
    return group;
  }

  static constexpr long no_limit = std::numeric_limits<int>::max();

  NetcdfFile data;
  ElementList list;
  long n_elements = 0;
  int dimension = 0;
  std::vector<bool> named_shell;
  bool has_triangular_shells = false;
  std::set<std::string> boundary_ids;
};

} // namespace

ElementList read_exodus(std::string_view bytes, const std::string &file, const MeshLimits &limits) {
  NetcdfFile data = load_netcdf(bytes, is_mesh_data);
  if (!data.error.empty())
    throw InputError(concat(file, " starts like Exodus II, but NetCDF cannot read it: ", data.error,
                            ". Export the mesh again."));
  if (!data.dimensions.contains("num_dim"))
    throw InputError(file + " is a NetCDF or HDF5 file, such as MED or CGNS, but not Exodus II. "
                            "Export the mesh as Exodus II, Gmsh or UNV.");
  return ExodusReader(std::move(data), file).read(limits);
}

} // namespace leapwave

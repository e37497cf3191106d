#include <import/samples.h>
#include <leapwave/base/format.h>
#include <leapwave/base/words.h>

#include <netcdf.h>
#include <netcdf_mem.h>

#include <map>
#include <numeric>

namespace leapwave {
namespace {

/// A file of one element, with a side set for each of the `sides`, and its nodes in one variable.
std::string one_element(const std::string &type, const std::vector<Point> &nodes,
                        const std::vector<double> &sides, int n_axes = 3, int n_in_all_files = 1) {
  int file = -1;
  EXPECT_EQ(nc_create_mem("mesh", NC_CLOBBER, 0, &file), NC_NOERR);
  const auto dimension = [&](const std::string &name, std::size_t size) {
    int id = -1;
    nc_def_dim(file, name.c_str(), size, &id);
    return id;
  };
  std::map<int, std::vector<double>> values;
  const auto variable = [&](const std::string &name, std::vector<double> numbers) {
    int id = -1;
    const int size = dimension("size_of_" + name, numbers.size());
    nc_def_var(file, name.c_str(), name == "coord" ? NC_DOUBLE : NC_INT, 1, &size, &id);
    values[id] = std::move(numbers);
    return id;
  };
  for (const char *name : {"num_elem", "num_el_blk", "num_el_in_blk1"})
    dimension(name, 1);
  dimension("num_dim", n_axes);
  dimension("num_nodes", nodes.size());
  dimension("num_nod_per_el1", nodes.size());
  dimension("num_side_sets", sides.size());
  dimension("num_elems_global", n_in_all_files);
  std::vector<double> coordinates, connectivity(nodes.size());
  for (int d = 0; d < n_axes; ++d)
    for (const Point &node : nodes)
      coordinates.push_back(node[d]);
  std::iota(connectivity.begin(), connectivity.end(), 1);
  variable("coord", coordinates);
  variable("eb_prop1", {10});
  variable("ss_prop1", sides);
  nc_put_att_text(file, variable("connect1", connectivity), "elem_type", type.size(), type.data());
  for (std::size_t i = 1; i <= sides.size(); ++i) {
    dimension(concat("num_side_ss", i), 1);
    variable(concat("elem_ss", i), {1});
    variable(concat("side_ss", i), {sides[i - 1]});
  }
  nc_enddef(file);
  for (const auto &[id, numbers] : values)
    EXPECT_EQ(nc_put_var_double(file, id, numbers.data()), NC_NOERR);
  NC_memio memory{};
  EXPECT_EQ(nc_close_memio(file, &memory), NC_NOERR);
  std::string bytes(static_cast<const char *>(memory.memory), memory.size);
  std::free(memory.memory);
  return bytes;
}

/// From words of three digits each.
std::vector<Point> points(std::string_view digits) {
  std::vector<Point> result;
  for (const std::string_view word : split_list(digits, " "))
    result.push_back({1.0 * (word[0] - '0'), 1.0 * (word[1] - '0'), 1.0 * (word[2] - '0')});
  return result;
}

/// Nodes in a wrong order would curve the cell. The sides count from `first_side`.
void expect_element(const std::string &type, std::string_view nodes, int dimension, double size,
                    const std::vector<std::string> &planes, int first_side = 1, int n_axes = 3) {
  SCOPED_TRACE(type);
  std::vector<double> sides(planes.size());
  std::iota(sides.begin(), sides.end(), first_side);
  const CoarseMesh mesh = parsed(one_element(type, points(nodes), sides, n_axes), dimension);
  EXPECT_EQ(mesh.mapping_degree, 1);
  EXPECT_NEAR(volume(mesh, "10"), size, 1e-8);
  EXPECT_EQ(area(mesh, "0"), 0);
  for (std::size_t i = 0; i < planes.size(); ++i)
    for (int face = 0; !planes[i].empty() && face < 2 * dimension * mesh.n_cells(); ++face)
      EXPECT_EQ(is_named(mesh.boundaries, face, concat(sides[i])),
                is_named(mesh.boundaries, face, planes[i]));
}

TEST(ExodusFormat, NodesAndSidesAreNumberedAsInTheStandard) {
  const std::string hex = "000 200 220 020 002 202 222 022", wedge = "000 200 020 002 202 022",
                    hex20 = hex + " 100 210 120 010 001 201 221 021 102 212 122 012",
                    wedge15 = wedge + " 100 110 010 001 201 021 102 112 012";
  for (const std::string &nodes : {hex, hex20, hex20 + " 111 110 112 011 211 101 121"})
    expect_element("HEX", nodes, 3, 8, {"ymin", "xmax", "ymax", "xmin", "zmin", "zmax"});
  for (const std::string &nodes : {wedge, wedge15, wedge15 + " 101 111 011"})
    expect_element("wedge", nodes, 3, 4, {"ymin", "", "xmin", "zmin", "zmax"});
  expect_element("TETRA10", "000 200 020 002 100 110 010 001 101 011", 3, 8.0 / 6,
                 {"ymin", "", "xmin", "zmin"});
  expect_element("QUAD4", "000 200 220 020", 2, 4, {"ymin", "xmax", "ymax", "xmin"});
  expect_element("SHELL4", "000 200 220 020", 2, 4, {"ymin", "xmax", "ymax", "xmin"}, 3);
  expect_element("BAR2", "000 200", 1, 2, {"xmin", "xmax"});
}

TEST(ExodusFormat, TrianglesCountTheirSidesEitherWay) {
  for (const auto &[first_side, n_axes] : {std::pair{1, 2}, {3, 3}, {1, 3}})
    expect_element("TRI3", "000 200 020", 2, 2, {"ymin", "", "xmin"}, first_side, n_axes);
}

TEST(ExodusFormat, BlocksAndSetsHaveNamesAndIds) {
  for (const char *name : {"plate.exo", "plate-hdf5.exo"}) {
    const CoarseMesh mesh = parsed(sample(name));
    for (const char *material : {"rock", "2"})
      EXPECT_NEAR(volume(mesh, material), 2.25, 1e-9);
    // The side set and the node set both have the id 7.
    for (const char *boundary : {"top", "7", "bottom", "nodeset_7"})
      EXPECT_NEAR(area(mesh, boundary), 2, 1e-9) << boundary;
  }
}

TEST(ExodusFormat, MistakesAreNamed) {
  const std::vector<Point> square = points("000 200 220 020");
  EXPECT_TRUE(is_refused(one_element("QUAD4", square, {5}), "element 1 at (1, 1) has no side 5"));
  EXPECT_TRUE(is_refused(one_element("NSIDED", square, {1}), "is of type \"NSIDED\" with 4 nodes"));
  EXPECT_TRUE(is_refused(replaced(sample("plate.exo"), "SHELL4", "TRI4  "), "element 3 at"));
  EXPECT_TRUE(is_refused(replaced(sample("plate.exo"), "num_dim", "nothing"), "not Exodus II"));
  EXPECT_TRUE(is_refused(sample("plate.exo"), "element 11 at (0.25, 0.375) is 2D", 1));
}

TEST(ExodusFormat, OnePartitionIsWarnedOf) {
  const CoarseMesh mesh = parsed(one_element("QUAD4", points("000 200 220 020"), {1}, 2, 9));
  ASSERT_EQ(mesh.warnings.size(), 1U);
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "partition of a mesh: 1 of its 9", mesh.warnings[0]);
}

} // namespace
} // namespace leapwave

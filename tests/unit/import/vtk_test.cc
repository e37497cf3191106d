#include <import/samples.h>
#include <leapwave/base/format.h>
#include <leapwave/base/words.h>

namespace leapwave {
namespace {

using namespace std::string_literals;

TEST(VtkFormat, EmptyPartsArePassed) {
  const std::string plate = sample("plate-3.0.vtk"),
                    bare = plate.substr(0, plate.find("CELL_DATA"));
  for (const char *data : {"POINT_DATA 9\nCELL_DATA 6\n", "CELL_DATA 6\nPOINT_DATA 9\n",
                           "CELL_DATA 6\nFIELD FieldData 0\n", "FIELD f 1\nnone 1 0 int\n"})
    EXPECT_NEAR(volume(parsed(bare + data)), 3, 1e-9) << data;
  for (const char *first :
       {"label 1 6 string\n\na%20b\n\n\nc\n\n\n", "label 1 6 string\na b c d e f\n",
        "any 1 2 variant\n13 \n6 1\n", "material 1 0 int\n",
        "v 3 1 int\n1 2 3\nMETADATA\nCOMPONENT_NAMES\n\ny\n\nINFORMATION 0\n\n"}) {
    const std::string data =
        concat("CELL_DATA 6\nFIELD f 2\n", first, "mat_id 1 6 int\n1 1 2 2 7 7\n");
    EXPECT_NEAR(volume(parsed(bare + data), "2"), 2.25, 1e-9) << first;
  }
}

TEST(VtkFormat, BinaryStringsAndBitsArePassed) {
  const std::string field = "FIELD f 2\nlabel 1 3 string\n\xC0\xC2x\n\x80\x46"s +
                            std::string(70, 'y') + "\nflags 1 9 bit\n\0\1\n"s;
  EXPECT_NEAR(volume(parsed(replaced(sample("plate-binary.vtk"), "POINTS", field + "POINTS"))), 3,
              1e-9);
}

/// Each node is three digits: its place in steps of a third, in VTK's order.
std::string lagrange_cell(int type, std::string_view nodes) {
  const std::vector<std::string_view> words = split_list(nodes, " ");
  std::string points, cell;
  for (std::size_t i = 0; i < words.size(); ++i) {
    points += concat(words[i][0], ' ', words[i][1], ' ', words[i][2], '\n');
    cell += concat(' ', i);
  }
  return concat("# vtk DataFile Version 4.2\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS ",
                words.size(), " float\n", points, "CELLS 1 ", words.size() + 1, '\n', words.size(),
                cell, "\nCELL_TYPES 1\n", type, '\n');
}

TEST(VtkFormat, LagrangeCellsHaveTheirNodesInOrder) {
  const std::string hexahedron =
      "000 300 330 030 003 303 333 033 100 200 310 320 130 230 010 020 103 203 313 323 133 233 013 "
      "023 001 002 301 302 331 332 031 032 011 021 012 022 311 321 312 322 101 201 102 202 131 231 "
      "132 232 110 210 120 220 113 213 123 223 111 211 121 221 112 212 122 222";
  const std::vector<std::tuple<int, int, double, std::string>> cells{
      {68, 1, 3, "000 300 100 200"},
      {69, 2, 4.5, "000 300 030 100 200 210 120 020 010 110"},
      {70, 2, 9, "000 300 330 030 100 200 310 320 130 230 010 020 110 210 120 220"},
      {71, 3, 4.5,
       "000 300 030 003 100 200 210 120 020 010 001 002 201 102 021 012 101 111 011 110"},
      {72, 3, 27, hexahedron},
      {72, 3, 27, replaced(hexahedron, "331 332 031 032", "031 032 331 332")},
      {73, 3, 13.5,
       "000 300 030 003 303 033 100 200 210 120 020 010 103 203 213 123 023 013 001 002 301 302 "
       "031 032 110 113 101 201 102 202 211 121 212 122 021 011 022 012 111 112"}};
  for (const auto &[type, dimension, size, nodes] : cells) {
    const CoarseMesh mesh = parsed(lagrange_cell(type, nodes), dimension);
    EXPECT_EQ(mesh.mapping_degree, 1) << type;
    EXPECT_NEAR(volume(mesh), size, 1e-7) << type;
  }
}

TEST(VtuFormat, TheCellsOfDealIIAreJoined) {
  const CoarseMesh mesh = parsed(sample("plate-dealii.vtu"));
  EXPECT_EQ(mesh.vertices.size(), 9U);
  EXPECT_NEAR(area(mesh), 7, 1e-9);
  EXPECT_NEAR(volume(mesh, "2"), 2.25, 1e-9);
  EXPECT_TRUE(mesh.warnings.empty());
}

TEST(VtuFormat, PiecesAreJoined) {
  std::string text = sample("plate-ascii.vtu");
  const std::size_t start = text.find("<Piece"), end = text.find("</UnstructuredGrid");
  text.insert(end, replaced(replaced(text.substr(start, end - start), " 0.75 ", " -0.75 "), " 1.5 ",
                            " -1.5 "));
  const CoarseMesh mesh = parsed(text);
  EXPECT_NEAR(volume(mesh, "1"), 1.5, 1e-9);
  EXPECT_NEAR(area(mesh), 10, 1e-9);
}

TEST(VtuFormat, FacesMayHaveAnArrayOfTheirOwn) {
  const CoarseMesh mesh = parsed(replaced(
      sample("plate-ascii.vtu"), "</CellData>",
      R"(<DataArray type="Float64" Name="Boundary ID">0 0 0 0 4 5</DataArray></CellData>)"));
  EXPECT_NEAR(area(mesh, "5"), 1.5, 1e-9);
  EXPECT_NEAR(volume(mesh, "1"), 0.75, 1e-9);
}

TEST(VtuFormat, MistakesAreNamed) {
  const auto refused = [](const char *name, const char *old, const std::string &with,
                          const char *words) {
    EXPECT_TRUE(is_refused(replaced(sample(name), old, with), words)) << name << ": " << words;
  };
  refused("plate-ascii.vtu", "9 9 9 9 3 3", "9 9 9 3 3",
          "\"types\" has 5 values and should have 6");
  refused("plate-ascii.vtu", "\"offsets\"", "\"ends\"", "no array of offsets");
  refused("plate-ascii.vtu", "UnstructuredGrid", "PolyData", "VTK's type \"PolyData\"");
  refused("plate-ascii.vtu", "<Cells>", "<Cells", "mesh:14: this is not valid XML");
  std::string nest;
  while (nest.size() < 1'000'000)
    nest += "<a>";
  refused("plate-ascii.vtu", "<Cells>", nest, "elements deep");
  refused("plate-meshio.vtu", "vtkZLib", "vtkLZ4", "with zlib or without compression");
  refused("plate-meshio.vtu", "Points=\"9\"", "Points=\"8\"", "\"Points\" cannot be unpacked");
  refused("plate-raw.vtu", "Points=\"9\"", "Points=\"8\"", "has 216 bytes and should have 192");
}

} // namespace
} // namespace leapwave

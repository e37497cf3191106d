#include <import/samples.h>
#include <leapwave/mesh/geometry.h>

#include <fstream>
#include <numbers>

namespace leapwave {
namespace {

/// A format has names, ids or both.
void expect_plate(const CoarseMesh &mesh) {
  EXPECT_EQ(mesh.n_cells(), 4);
  EXPECT_TRUE(mesh.warnings.empty());
  EXPECT_EQ(mesh.vertices.size(), 9U);
  EXPECT_NEAR(volume(mesh), 3, 1e-9);
  EXPECT_NEAR(area(mesh), 7, 1e-9);
  EXPECT_NEAR(area(mesh, "xmin"), 1.5, 1e-9);
  EXPECT_LT(distance(Box::around(mesh.vertices).upper, {2, 1.5, 0}), 1e-12);
  const auto either = [&](auto measure, std::initializer_list<const char *> names) {
    double largest = 0;
    for (const char *name : names)
      largest = std::max(largest, measure(mesh, name));
    return largest;
  };
  EXPECT_NEAR(either(volume, {"soil", "SOIL", "1"}), 0.75, 1e-9);
  EXPECT_NEAR(either(volume, {"rock", "ROCK", "2"}), 2.25, 1e-9);
  EXPECT_NEAR(either(area, {"top", "TOP", "7"}), 2, 1e-9);
}

std::string in_utf16(const std::string &ascii, bool big_endian) {
  std::string wide;
  for (const char c : ascii)
    wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

std::string in_case(std::string text, int (*change)(int)) {
  std::ranges::transform(text, text.begin(), change);
  return text;
}

TEST(MeshFormats, AllHoldTheSamePlate) {
  for (const auto &names : {text_plates, binary_plates})
    for (const std::string &name : names) {
      SCOPED_TRACE(name);
      expect_plate(parsed(sample(name)));
    }
}

TEST(MeshFormats, TextIsReadAsPeopleSaveIt) {
  for (const std::string &name : text_plates) {
    const std::string text = sample(name);
    const std::map<std::string, std::string> forms{
        {"byte-order mark", "\xEF\xBB\xBF" + text},
        {"UTF-16LE", "\xFF\xFE" + in_utf16(text, false)},
        {"UTF-16BE without a mark", in_utf16(text, true)},
        {"CRLF", replaced(text, "\n", "\r\n")},
        {"CR", replaced(text, "\n", "\r")},
        {"tabs", replaced(text, " ", "\t")},
        {"blanks around lines", " " + replaced(text, "\n", " \n ")},
        {"empty lines around it", "\n\n" + text + "\n\n"},
        {"no final newline", text.substr(0, text.size() - 1)},
        {"upper case", in_case(text, std::toupper)},
        {"lower case", in_case(text, std::tolower)}};
    for (const auto &[form, bytes] : forms) {
      SCOPED_TRACE(testing::Message() << name << ", " << form);
      expect_plate(parsed(bytes));
    }
  }
}

TEST(MeshFormats, FortranExponentsAreReadAndDecimalCommasRefused) {
  for (const char *name : {"plate-2.2.msh", "plate-4.1.msh", "plate-ucd.inp", "plate-3.0.vtk"}) {
    SCOPED_TRACE(name);
    expect_plate(parsed(replaced(sample(name), " 0.75", " +7.5D-1")));
    EXPECT_TRUE(is_refused(replaced(sample(name), "0.75", "0,75"), "decimal points"));
  }
}

TEST(MeshFormats, NamesKeepAccentsAndSpaces) {
  for (const char *name : {"plate-2.2.msh", "plate-4.1.msh", "plate-2.2-binary.msh",
                           "plate-4.1-binary.msh", "plate-cae.inp", "plate.unv"})
    for (const char *spelling : {"Löss 2d", "L\xF6ss 2d"})
      EXPECT_NEAR(volume(parsed(replaced(sample(name), "soil", spelling)), "Löss 2d"), 0.75, 1e-9)
          << name;
}

TEST(MeshFormats, OtherFilesAreToldWhatTheyAre) {
  EXPECT_TRUE(is_refused("", "is empty"));
  EXPECT_TRUE(is_refused("CDF\x02", "Exodus"));
  EXPECT_TRUE(is_refused("\x1F\x8B\x08", "compressed"));
  EXPECT_TRUE(is_refused("<?xml version=\"1.0\"?>", "VTU"));
  EXPECT_TRUE(is_refused("$NOD\n0\n$ENDNOD\n", "$ELM should follow"));
  EXPECT_TRUE(is_refused("solid part\n", "starts with \"solid part\""));
  EXPECT_TRUE(is_refused(sample("plate.geo"), "scripts are never run"));
  EXPECT_THROW(read_mesh_file("no such file", 2), InputError);
}

TEST(MeshFormats, MistakesAreNamedWithTheirLine) {
  const auto refused = [](const char *name, const char *old, const char *with, const char *words) {
    EXPECT_TRUE(is_refused(replaced(sample(name), old, with), words)) << name << ": " << with;
  };
  refused("plate-2.2.msh", "2.2 0 8", "3 0 8", "mesh:2: version 3");
  refused("plate-2.2.msh", "9 2 0.75 0", "9 2 0.7.5 0", "mesh:20: found \"0.7.5\"");
  refused("plate-2.2.msh", "9 2 0.75 0", "8 2 0.75 0", "mesh:20: node 8 is defined twice");
  refused("plate-2.2.msh", "6 3 2 2", "5 3 2 2", "mesh:29: element 5 is defined twice");
  refused("plate-2.2.msh", "6 3 2 2", "6 2 2 2", "mesh:29: element 6 has 4 nodes");
  refused("plate-2.2.msh", "6 3 2 2", "6 3 2 -2", "the tag -2 is negative");
  refused("plate-2.2.msh", "8 9 6 5", "8 9 6 55", "55");
  refused("plate-2.2.msh", "Names\n3", "Names\n2", "mesh:8: the section goes on");
  refused("plate-4.1.msh", "2 10 3 2", "2 10 3 1", "the section goes on");
  refused("plate-4.1.msh", "4 6 1 6", "3 6 1 6", "the section goes on");
  refused("plate-4.1.msh", "$EndNodes\n", "", "$EndNodes is missing");
  refused("plate-4.1.msh", "13 9 1 9", "13 9000000000 1 9", "counts");
  refused("plate-1.msh", "8 9 6 5", "8 9 6", "mesh:20: element 6 has 3 nodes");
  refused("plate-cae.inp", "3, 4, 1", "3, , 1", "mesh:22: field 2 is blank where the last number");
  refused("plate-cae.inp", "1, 1, 2, 5", "1, 1, , 2, 5", "mesh:15: field 3 is blank");
  refused("plate-cae.inp", "      9,", ",", "mesh:13: field 1 is blank");
  refused("plate.unv", "8         6 ", "8        66 ", "element 66 is used but not defined");
  refused("plate-ucd.inp", "9 6 0", "9 5 0", "mesh:17: the file goes on");
  refused("plate-ucd.inp", "5 8 9 6", "5 8 9 66", "mesh:15: node 66 is used but not defined");
  refused("plate-ucd.inp", "2 1.5 0", "2 nan 0", "mesh:11: found \"nan\"");
  refused("plate-3.0.vtk", "UNSTRUCTURED_GRID", "POLYDATA", "mesh:4: found \"POLYDATA\"");
  refused("plate-3.0.vtk", "POINTS 9", "POINTS 9000000000", "mesh:5: the number of points");
  refused("plate-3.0.vtk", "4 4 5 7 8", "4 4 5 7 9", "element 3 uses point 9");
  refused("plate-3.0.vtk", "9 9 9 8", "9 9 7 8", "element 2 at (1.25, 0.375) is of type 7");
  refused("plate-cae.inp", "CPE4R", "COH2D4", "is of type COH2D4");
  refused("plate-cae.inp", "S3, S3", "S3, S5", "element 2 has no side \"s5\"");
  refused("plate-cae.inp", "part=Plate", "part=Slab", "mesh:29: the part \"Slab\"");
  refused("plate-cae.inp", "3, 4, 1", "3, 4000000000000, 1", "mesh:22: sets and instances expand");
  refused("plate-cubit.inp", "*NSET,", "*INCLUDE, INPUT=other.inp\n*NSET,", "another file");
  refused("plate-cubit.inp", "*NSET,", "*NGEN\n*NSET,", "mesh:22: \"*NGEN\" is not supported");
  refused("plate.unv", "4        44", "4       119", "element 4 at (1.25, 1.125) is of type 119");
}

TEST(GmshFormat, TakesWhatOtherWritersMake) {
  const std::string two = sample("plate-2.2.msh"), four = sample("plate-4.1.msh");
  expect_plate(parsed(replaced(two, "6 3 2 2 10", "6 3 4 2 10 1 3")));
  expect_plate(parsed(replaced(replaced(two, " 2 1 6 ", " 2 1 1 "), " 2 2 10 ", " 2 2 1 ")));
  expect_plate(parsed("$Comments\n$Nodes\n$EndComments\n" + four + "$NodeData\n$EndNodeData\n"));
  for (const std::string &text : {replaced(two, "2.2 0 8", "2 0 8"), replaced(two, "\"", ""),
                                  replaced(four, "1.5 0 1 2 4", "1.5 0 1 -2 4")})
    EXPECT_NEAR(volume(parsed(text), "rock"), 2.25, 1e-9);
  EXPECT_NEAR(volume(parsed(replaced(two, "2 2 \"rock", "2 \"rock")), "rock"), 2.25, 1e-9);
  EXPECT_NEAR(volume(parsed(replaced(four, "soil", "rock")), "rock"), 3, 1e-9);
  EXPECT_TRUE(has_note(parsed(four + "$Periodic\n0\n$EndPeriodic\n"), "periodic"));
}

TEST(GmshFormat, BinaryElementsThatShareANumberAreRefused) {
  const auto record = [](std::int32_t number) {
    const std::array<std::int32_t, 3> fields{number, 2, 10};
    return std::string(reinterpret_cast<const char *>(fields.data()), sizeof(fields));
  };
  EXPECT_TRUE(
      is_refused(replaced(sample("plate-2.2-binary.msh"), record(6), record(5)), "own number"));
}

TEST(GmshFormat, NothingIsRunAsAScript) {
  std::string name = std::filesystem::temp_directory_path() / "leapwave mäsh XXXXXX";
  ASSERT_NE(::mkdtemp(name.data()), nullptr);
  const std::filesystem::path folder = name, trace = folder / "trace";
  const std::string script = "Printf(\"ran\") > \"" + trace.string() + "\";\n";
  const auto loads = [&](const std::string &file, const std::string &bytes) {
    std::ofstream(folder / file, std::ios::binary) << bytes;
    std::ofstream(folder / (file + ".opt")) << script;
    try {
      return read_mesh_file(folder / file, 2).n_cells() == 4;
    } catch (const InputError &) {
      return false;
    }
  };
  for (const char *file : {"a.msh", "a.geo"}) {
    EXPECT_FALSE(loads(file, script));
    for (const char *plate : {"plate-2.2.msh", "plate-4.1.msh", "plate-4.1-binary.msh"}) {
      EXPECT_TRUE(loads(file, sample(plate) + script));
      EXPECT_FALSE(loads(file, script + sample(plate)));
    }
  }
  EXPECT_FALSE(exists(trace));
  remove_all(folder);
}

TEST(GmshFormat, TheShippedObstacleIsRound) {
  const CoarseMesh mesh = read_mesh_file(LEAPWAVE_SOURCE_DIR "/parameters/obstacle.msh", 2);
  EXPECT_NEAR(volume(mesh, "air"), 80 - std::numbers::pi, 1e-4);
  EXPECT_NEAR(area(mesh, "obstacle"), 2 * std::numbers::pi, 1e-4);
  EXPECT_NEAR(area(mesh, "outside"), 36, 1e-8);
}

TEST(GmshFormat, RefinedCellsStayOnTheCurve) {
  const CoarseMesh mesh = read_mesh_file(LEAPWAVE_SOURCE_DIR "/parameters/obstacle.msh", 2);
  const Geometry geometry(mesh);
  int n_faces = 0;
  for (int entity = 0; entity < 4 * mesh.n_cells(); ++entity)
    if (is_named(mesh.boundaries, entity, "obstacle")) {
      const int side = entity % 2;
      const Cell grandchild = Cell{entity / 4}.child(3 * side).child(3 * side);
      Point on_face{0.5, 0.5, 0};
      on_face[entity % 4 / 2] = side;
      // A chord would miss the circle by 5e-3.
      EXPECT_NEAR(length(geometry.map(grandchild, on_face)), 1, 5e-5);
      ++n_faces;
    }
  EXPECT_GT(n_faces, 10);
}

TEST(AbaqusFormat, NodeSetsAreBoundaries) {
  EXPECT_NEAR(area(parsed(sample("plate-cubit.inp")), "bottom"), 2, 1e-9);
}

TEST(AbaqusFormat, EachInstanceHasItsOwnNumbersAndPlace) {
  const CoarseMesh mesh =
      parsed(replaced(sample("plate-cae.inp"), "*End Instance\n",
                      "*End Instance\n*Instance, name=Other, part=Plate\n9., 0.\n*End Instance\n"));
  EXPECT_NEAR(volume(mesh, "rock"), 4.5, 1e-9);
  EXPECT_NEAR(area(mesh, "top"), 2, 1e-9);
  EXPECT_DOUBLE_EQ(Box::around(mesh.vertices).upper[0], 9);
}

TEST(AbaqusFormat, BlankFieldsKeepTheirColumn) {
  const auto upper_corner = [](const std::string &placement) {
    return Box::around(parsed("*Part, name=p\n*Node\n1\n2,2.\n3,2.,1.\n4,,1.\n"
                              "*Element, type=CPS4\n1,1,2,3,4\n*End Part\n"
                              "*Instance, name=i, part=p\n" +
                              placement + "\n*End Instance\n")
                           .vertices)
        .upper;
  };
  EXPECT_EQ(upper_corner(",5.,"), (Point{2, 6, 0}));
  EXPECT_EQ(upper_corner(" , \t, 5."), (Point{2, 1, 0}));
  EXPECT_EQ(upper_corner("5. 1.\n,,,,,,"), (Point{7, 2, 0}));
  for (const char *no_shift : {",,", "", "0"})
    EXPECT_LT(distance(upper_corner(no_shift + std::string("\n,1.,,,1.,1.,90.")), {1, 3, 0}),
              1e-12);
}

TEST(AbaqusFormat, BlanksInKeywordsAreIgnored) {
  std::string text = sample("plate-cae.inp");
  for (const auto &[old, with] : {std::pair{"elset", "el set"},
                                  {"*Elset", "* EL SET"},
                                  {"*Node", "*NO DE"},
                                  {"End Part", "EndPart"},
                                  {"Solid Section", "SOLIDSEC TION"},
                                  {"CPE4R", "CPE 4R"}})
    text = replaced(text, old, with);
  expect_plate(parsed(text));
}

TEST(AbaqusFormat, BeamsAndMassesMayLieBesideTheCells) {
  for (const char *beam :
       {"B23\n9,11,12", "B33H\n9,11,12,33", "PIPE31\n9,11,12", "B32\n9,11,22,12,33"}) {
    const CoarseMesh mesh =
        parsed(sample("plate-cubit.inp") + "*Element, elset=rim, type=" + beam +
               "\n*Element, type=MASS\n10,22\n*Element, type=CONN2D2\n11,,22\n");
    expect_plate(mesh);
    EXPECT_NEAR(area(mesh, "rim"), 0.5, 1e-9) << beam;
  }
}

TEST(UnvFormat, GroupsOfNodesAreBoundaries) {
  // Gmsh lists a point's element, which it does not write.
  const std::string groups = "-1\n2477\n8 0 0 0 0 0 0 2\ncorner\n7 1 0 0\n8 99 0 0\n"
                             "9 0 0 0 0 0 0 3\nbottom\n7 1 0 0 7 2 0 0\n7 3 0 0\n-1\n";
  for (const std::string &text : {sample("plate.unv") + groups, groups + sample("plate.unv")}) {
    expect_plate(parsed(text));
    EXPECT_NEAR(area(parsed(text), "bottom"), 2, 1e-9);
  }
}

TEST(AbaqusFormat, SidesOfSolidsAreNumberedAsInAbaqus) {
  const std::string nodes = "*Node\n1,0,0,0\n2,1,0,0\n3,1,2,0\n4,0,2,0\n"
                            "5,0,0,3\n6,1,0,3\n7,1,2,3\n8,0,2,3\n";
  const auto expect_sides = [&](const std::string &element,
                                const std::vector<std::string> &planes) {
    for (std::size_t side = 0; side < planes.size(); ++side) {
      const CoarseMesh mesh =
          parsed(nodes + element + "*Surface, name=side\n1, S" + std::to_string(side + 1), 3);
      ASSERT_GT(area(mesh, "side"), 0);
      for (int face = 0; face < 6 * mesh.n_cells(); ++face)
        if (!planes[side].empty()) {
          EXPECT_EQ(is_named(mesh.boundaries, face, "side"),
                    is_named(mesh.boundaries, face, planes[side]));
        }
    }
  };
  expect_sides("*Element, type=C3D8R\n1,1,2,3,4,\n5,6,7,8\n",
               {"zmin", "zmax", "ymin", "xmax", "ymax", "xmin"});
  expect_sides("*Element, type=C3D6\n1,1,2,4,5,6,8\n", {"zmin", "zmax", "ymin", "", "xmin"});
  expect_sides("*Element, type=AC3D4\n1,1,2,4,5\n", {"zmin", "ymin", "", "xmin"});
}

} // namespace
} // namespace leapwave

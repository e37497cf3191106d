#include <import/exported.h>
#include <leapwave/base/format.h>

#include <numbers>
#include <random>

namespace leapwave {
namespace {

/// Four equal arcs make the quarter circle. Each is a chord, or the parabola through its middle.
void expect_sector(const CoarseMesh &mesh, int order, bool has_names) {
  const double angle = std::numbers::pi / 8, height = mesh.dimension == 3 ? 0.5 : 1;
  const double chord = 2 * std::sin(angle / 2), sagitta = 1 - std::cos(angle / 2);
  const double wedge = std::sin(angle) / 2 + (order == 2 ? 2 * chord * sagitta / 3 : 0);
  EXPECT_EQ(mesh.mapping_degree, order);
  EXPECT_TRUE(mesh.warnings.empty());
  EXPECT_NEAR(volume(mesh), 4 * 3 * wedge * height, 1e-7);
  const double arc = order == 2 ? angle : chord, ends = mesh.dimension == 3 ? 24 * wedge : 0;
  EXPECT_NEAR(area(mesh), (4 * 3 * arc + 2) * height + ends, 2e-4);
  if (has_names) {
    EXPECT_NEAR(volume(mesh, "whole"), volume(mesh), 1e-7);
    EXPECT_NEAR(volume(mesh, "lower"), volume(mesh) / 2, 1e-7);
    EXPECT_NEAR(area(mesh, "rim"), 4 * 2 * arc * height, 2e-4);
  }
}

struct Format {
  std::string extension, options;
};

TEST(MeshElements, EveryKindKeepsItsShapeInEveryFormat) {
  const std::vector<Format> formats{{"msh", "Mesh.MshFileVersion = 2.2;"},
                                    {"msh", "Mesh.MshFileVersion = 2.2; Mesh.Binary = 1;"},
                                    {"msh", "Mesh.MshFileVersion = 4.1;"},
                                    {"msh", "Mesh.MshFileVersion = 4.1; Mesh.Binary = 1;"},
                                    {"vtk", ""},
                                    {"vtk", "Mesh.Binary = 1;"},
                                    {"inp", ""},
                                    {"unv", ""}};
  for (const auto &[dimension, n_recombined] :
       {std::pair{2, 0}, {2, 1}, {2, 2}, {3, 0}, {3, 1}, {3, 2}})
    for (const auto &[order, incomplete] : {std::pair{1, 0}, {2, 0}, {2, 1}})
      for (const auto &[extension, options] : formats) {
        const bool has_centres = order == 2 && incomplete == 0 && n_recombined > 0;
        if ((incomplete == 1 && n_recombined == 0) || (has_centres && extension == "unv"))
          continue;
        // Gmsh gives these prisms the name of linear ones.
        if (has_centres && extension == "inp" && dimension == 3 && n_recombined == 1)
          continue;
        const std::string all = concat(options, " Mesh.ElementOrder = ", order,
                                       "; Mesh.SecondOrderIncomplete = ", incomplete, ";");
        SCOPED_TRACE(concat(dimension, "D, ", n_recombined, ", ", extension, ", ", all));
        CoarseMesh mesh;
        EXPECT_NO_THROW(mesh =
                            parsed(exported(dimension, n_recombined, all, extension), dimension));
        if (mesh.dimension > 0)
          expect_sector(mesh, order, extension != "vtk");
      }
}

TEST(MeshElements, PartitionsAreJoined) {
  for (const char *version : {"2.2", "4.1"})
    for (const int binary : {0, 1}) {
      const std::string options = concat("Mesh.MshFileVersion = ", version,
                                         "; Mesh.Binary = ", binary, "; Mesh.NbPartitions = 3;");
      SCOPED_TRACE(options);
      expect_sector(parsed(exported(2, 2, options, "msh")), 1, true);
    }
}

TEST(MeshElements, SplitsAreReported) {
  EXPECT_TRUE(has_note(parsed(exported(2, 1, "", "msh")),
                       "Split 8 triangles and 4 quadrilaterals into 40 quadrilaterals."));
  EXPECT_TRUE(
      has_note(parsed(exported(3, 0, "", "msh"), 3), "Split 48 tetrahedra into 192 hexahedra."));
  EXPECT_TRUE(has_note(parsed(exported(3, 1, "", "msh"), 3),
                       "Split 8 prisms and 4 hexahedra into 80 hexahedra."));
  EXPECT_TRUE(parsed(exported(2, 2, "", "msh")).notes.empty());
}

/// The area between the centre and the polynomial through evenly spaced points of a unit arc.
double area_under_arc(int order, double angle) {
  std::vector<double> places;
  std::vector<Point> nodes;
  for (int i = 0; i <= order; ++i) {
    places.push_back(1.0 * i / order);
    nodes.push_back({std::cos(angle * i / order), std::sin(angle * i / order), 0});
  }
  const Rule &rule = gauss(order);
  const Matrix1d values = interpolation(places, rule.points),
                 slopes = differentiation(places, rule.points);
  double sum = 0;
  for (int q = 0; q < order; ++q)
    for (int i = 0; i <= order; ++i)
      for (int j = 0; j <= order; ++j)
        sum += rule.weights[q] * values(q, i) * slopes(q, j) * cross(nodes[i], nodes[j])[2] / 2;
  return sum;
}

TEST(MeshElements, HigherOrdersKeepTheirShape) {
  for (const auto &[dimension, n_recombined] : {std::pair{2, 1}, {3, 0}, {3, 1}})
    for (const auto &[order, incomplete] : {std::pair{3, 0}, {3, 1}, {4, 0}, {5, 0}}) {
      const std::string options =
          concat("Mesh.ElementOrder = ", order, "; Mesh.SecondOrderIncomplete = ", incomplete,
                 "; Mesh.Binary = ", incomplete, ";");
      SCOPED_TRACE(concat(dimension, "D, ", n_recombined, ", ", options));
      CoarseMesh mesh;
      EXPECT_NO_THROW(mesh = parsed(exported(dimension, n_recombined, options, "msh"), dimension));
      EXPECT_EQ(mesh.mapping_degree, order);
      EXPECT_TRUE(mesh.warnings.empty());
      const double size = 12 * area_under_arc(order, std::numbers::pi / 8) / (dimension - 1);
      if (mesh.dimension > 0) {
        // The edges of tetrahedra also run across the curved wall, so they follow it differently.
        EXPECT_NEAR(volume(mesh), size, n_recombined > 0 ? 1e-7 : 5e-5);
      }
    }
  EXPECT_TRUE(is_refused(exported(2, 2, "Mesh.ElementOrder = 6;", "msh"), "Quadrilateral 49"));
}

/// A UCD file, whose nodes and elements count from 1.
std::string ucd(const std::vector<Point> &nodes, const std::vector<std::string> &elements) {
  std::ostringstream text;
  text.precision(17);
  text << nodes.size() << ' ' << elements.size() << " 0 0 0\n";
  for (std::size_t i = 0; i < nodes.size(); ++i)
    text << i + 1 << ' ' << nodes[i][0] << ' ' << nodes[i][1] << ' ' << nodes[i][2] << '\n';
  for (std::size_t i = 0; i < elements.size(); ++i)
    text << i + 1 << " 0 " << elements[i] << '\n';
  return text.str();
}

const std::vector<Point> strip{{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {0, 1, 0}, {1, 1, 0}, {2, 1, 0}};

TEST(MeshElements, BadCellsAreRefusedWithNumberAndPlace) {
  const auto second = [](const char *element) { return ucd(strip, {"quad 1 2 5 4", element}); };
  EXPECT_TRUE(is_refused(second("quad 2 3 5 6"), "mesh:9: element 2 at (1.5, 0.5) is tangled"));
  EXPECT_TRUE(is_refused(second("tri 1 2 3"), "element 2 at (1, 0) is tangled, flat"));
  EXPECT_TRUE(is_refused(second("quad 2 3 6 6"), "element 2 at (1.75, 0.5) is collapsed"));
  EXPECT_TRUE(is_refused(second("quad 1 3 6 4"), "element 2 at (1, 0.5) overlaps element 1"));
  EXPECT_TRUE(is_refused(ucd({{0, 0, 0}, {1, 0, 0}, {0.25, 0.25, 0}, {0, 1, 0}}, {"quad 1 2 3 4"}),
                         "not convex"));
}

TEST(MeshElements, AnEdgeThatBulgesThroughItsCellIsRefused) {
  const auto square = [](double y) {
    return concat("*Node\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n5,0.5,", y, "\n6,1,0.5\n7,0.5,1\n8,0,0.5\n",
                  "*Element, type=CPS8\n7,1,2,3,4,5,6,7,8\n");
  };
  EXPECT_NEAR(volume(parsed(square(0.75))), 0.5, 1e-9);
  EXPECT_TRUE(is_refused(square(1.1), "element 7 at"));
}

TEST(MeshElements, TheDimensionMustFit) {
  const std::string plate = sample("plate-ucd.inp");
  EXPECT_TRUE(is_refused(plate, "element 1 at (0.25, 0.375) is 2D, but Dimension is 1", 1));
  EXPECT_TRUE(is_refused(plate, "Set Dimension = 2", 3));
  EXPECT_TRUE(is_refused(replaced(plate, "2 1.5 0", "2 1.5 0.1"), "leaves the plane z = 0"));
}

TEST(MeshElements, AnUprightSectionIsLaidFlat) {
  const CoarseMesh mesh =
      parsed(ucd({{0, 5, 0}, {2, 5, 0}, {2, 5, -3}, {0, 5, -3}}, {"quad 1 2 3 4"}));
  EXPECT_EQ(Box::around(mesh.vertices).lower, (Point{0, -3, 0}));
  EXPECT_NEAR(volume(mesh), 6, 1e-9);
  EXPECT_TRUE(has_note(mesh, "z is used as y"));
}

TEST(MeshElements, IntervalsRunFromLeftToRight) {
  const CoarseMesh mesh = parsed(
      ucd({{3, 0, 0}, {0, 0, 0}, {1, 0, 0}, {7, 0, 0}}, {"line 4 1", "line 2 3", "line 1 3"}), 1);
  std::vector<double> ends;
  for (const int vertex : mesh.cell_vertices)
    ends.push_back(mesh.vertices[vertex][0]);
  EXPECT_EQ(ends, (std::vector<double>{0, 1, 1, 3, 3, 7}));
  EXPECT_TRUE(is_named(mesh.boundaries, 5, "xmax"));
}

TEST(MeshElements, PrismsAreSplitAndPyramidsRefused) {
  const std::vector<Point> nodes{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1},
                                 {1, 0, 1}, {0, 1, 1}, {0, 0, 2}};
  const CoarseMesh mesh = parsed(ucd(nodes, {"prism 1 2 3 4 5 6", "tet 4 5 6 7"}), 3);
  EXPECT_NEAR(volume(mesh), 0.5 + 1.0 / 6, 1e-9);
  EXPECT_NEAR(area(mesh), 3.5 + std::sqrt(2) + std::sqrt(3) / 2, 1e-9);
  EXPECT_TRUE(is_refused(ucd(nodes, {"pyr 3 1 2 5 4"}), "is of type pyr, which is not", 3));
}

/// The unit cube in 27 cells with shaken inner nodes, each cell turned and mirrored at random.
std::string shuffled_cube(std::mt19937 &random, const Point &origin) {
  std::uniform_real_distribution<double> shake(-0.04, 0.04);
  std::vector<Point> nodes(64);
  for (int i = 0; i < 64; ++i)
    for (int d = 0; d < 3; ++d) {
      const int at = grid_position(i, 4)[d];
      nodes[i][d] = origin[d] + at / 3.0 + (at % 3 == 0 ? 0 : shake(random));
    }
  std::vector<std::string> cells;
  for (int cell = 0; cell < 27; ++cell) {
    std::array axes{0, 1, 2};
    std::ranges::shuffle(axes, random);
    const auto mirrored = random() % 8;
    cells.emplace_back("hex");
    for (const unsigned int corner : {0, 1, 3, 2, 4, 5, 7, 6}) {
      int node = 1;
      for (int d = 0; d < 3; ++d)
        node += (grid_position(cell, 3)[d] + ((corner ^ mirrored) >> axes[d] & 1)) * power(4, d);
      cells.back() += concat(' ', node);
    }
  }
  std::ranges::shuffle(cells, random);
  return ucd(nodes, cells);
}

TEST(MeshElements, AnyOrientationIsRepaired) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 20; ++trial) {
    const CoarseMesh mesh = parsed(shuffled_cube(random, {50.0 * trial, 0, -7}), 3);
    EXPECT_NEAR(volume(mesh), 1, 1e-7);
    EXPECT_NEAR(area(mesh), 6, 1e-7);
    EXPECT_NEAR(area(mesh, "zmax"), 1, 1e-7);
    ASSERT_EQ(mesh.notes.size(), 1U);
    EXPECT_TRUE(has_note(mesh, "Reversed the orientation"));
  }
}

} // namespace
} // namespace leapwave

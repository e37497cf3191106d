#include <import/exported.h>
#include <import/geometry_section.h>
#include <leapwave/import/coarse_mesh.h>
#include <leapwave/import/element_type.h>
#include <leapwave/input/parameters.h>
#include <leapwave/mesh/medium.h>
#include <leapwave/physics/catalogue.h>

namespace leapwave {
namespace {

/// An Abaqus file of boxes, which share the nodes that coincide unless they are to be `apart`.
std::string boxes(int dimension, const std::vector<Box> &cells, bool apart = false) {
  std::vector<Point> nodes;
  std::string elements =
      concat("*Element, type=", std::array{"T2D2", "CPS4", "C3D8"}[dimension - 1]);
  for (const Box &box : cells) {
    elements += concat("\n", &box - cells.data() + 1);
    for (int corner = 0; corner < 1 << dimension; ++corner) {
      Point point{};
      for (int d = 0; d < dimension; ++d)
        point[d] =
            unit_corner(dimension, 1 << dimension, corner)[d] == 1 ? box.upper[d] : box.lower[d];
      const long place = (apart ? nodes.end() : std::ranges::find(nodes, point)) - nodes.begin();
      if (place == std::ssize(nodes))
        nodes.push_back(point);
      elements += concat(",", place + 1);
    }
  }
  std::string text = "*Node\n";
  for (std::size_t i = 0; i < nodes.size(); ++i)
    text += concat(i + 1, ",", nodes[i][0], ",", nodes[i][1], ",", nodes[i][2], "\n");
  return text + elements + "\n";
}

Box cube_at(double x, double y, double z = 0) {
  return {{x, y, z}, {x + 1, y + 1, z + 1}};
}

std::string pinch_of(int dimension, const std::vector<Box> &cells) {
  return message_of<InputError>(
      [&] { refuse_pinched_cells(parsed(boxes(dimension, cells), dimension), "mesh"); });
}

TEST(MeshTopology, CellsThatTouchAtAVertexOrAnEdgeAreRefused) {
  EXPECT_MENTIONS(pinch_of(2, {cube_at(0, 0), cube_at(1, 1)}), "only at the vertex (1, 1)");
  EXPECT_MENTIONS(pinch_of(3, {cube_at(0, 0), cube_at(1, 1, 1)}), "only at the vertex (1, 1, 1)");
  EXPECT_MENTIONS(pinch_of(3, {cube_at(0, 0), cube_at(1, 1)}), "edge from (1, 1, 0) to (1, 1, 1)");
  // A ring that closes in one vertex is connected all the same.
  EXPECT_MENTIONS(pinch_of(2, {cube_at(0, 0), cube_at(0, -1), cube_at(1, -1), cube_at(2, -1),
                               cube_at(2, 0), cube_at(2, 1), cube_at(1, 1)}),
                  "(1, 1)");
  EXPECT_MENTIONS(pinch_of(2, {{{0, 0, 0}, {1, 2, 0}}, cube_at(1, 0), cube_at(1, 1)}), "hanging");
}

TEST(MeshTopology, AnEdgeIsPinchedEvenIfItsEndsAreNot) {
  std::vector<Box> cells{cube_at(0, 0), cube_at(1, 1)};
  for (const double z : {-1, 1})
    cells.insert(cells.end(), {cube_at(0, 0, z), cube_at(1, 0, z), cube_at(1, 1, z)});
  EXPECT_MENTIONS(pinch_of(3, cells), "only along the edge");
  cells.push_back(cube_at(1, 0));
  EXPECT_EQ(pinch_of(3, cells), "nothing was thrown");
}

using MeshFiles = SharedScratch;

TEST_F(MeshFiles, AreCheckedForPinches) {
  put("mesh", boxes(2, {cube_at(0, 0), cube_at(1, 1)}));
  EXPECT_MENTIONS(refusal_of(2, {"Shape=file", "File=" + (directory / "mesh").string()}), "(1, 1)");
}

std::string only_warning(const std::string &bytes, int dimension) {
  const std::vector<std::string> warnings = parsed(bytes, dimension).warnings;
  return warnings.size() == 1 ? warnings[0] : concat(warnings.size(), " warnings");
}

TEST(MeshTopology, OverlapsAreWarnedOf) {
  for (const int dimension : {1, 2, 3})
    for (const Box &second : {cube_at(1, 1, 1), cube_at(2.8, 2.8, 2.8), Box{{}, {3, 3, 3}}})
      EXPECT_MENTIONS(only_warning(boxes(dimension, {{{}, {3, 3, 3}}, second}, true), dimension),
                      "cells of mesh overlap");
}

TEST(MeshTopology, AnInclusionIsFoundFarFromTheBoundary) {
  std::string text = boxes(2, {{{2.2, 2.2, 0}, {2.8, 2.8, 0}}});
  std::vector<Box> grid;
  for (int i = 0; i < 25; ++i)
    grid.push_back(cube_at(grid_position(i, 5)[0], grid_position(i, 5)[1]));
  EXPECT_MENTIONS(
      only_warning("*Part, name=a\n" + text + "*Part, name=b\n" + boxes(2, grid), 2),
      "overlap at 4 boundary faces, the first at (2.2, 2.5) between the elements 1 and 13");
}

TEST(MeshTopology, PartsThatTouchAreWarnedOf) {
  for (const int dimension : {1, 2, 3}) {
    for (const Box &second : {cube_at(1, 0), cube_at(1, 0.8, 0.8)})
      EXPECT_MENTIONS(only_warning(boxes(dimension, {cube_at(0, 0), second}, true), dimension),
                      "touch but share no nodes at 2 boundary faces, the first at (1");
    for (const Box &second : {cube_at(1, 0), cube_at(1.01, 0)})
      EXPECT_EQ(only_warning(boxes(dimension, {cube_at(0, 0), second}), dimension), "0 warnings");
  }
}

TEST(MeshTopology, OnePartitionIsWarnedOf) {
  for (const char *version : {"2.2", "4.1"})
    for (const int binary : {0, 1})
      for (const int ghosts : {0, 1}) {
        const std::string options = concat(
            "Mesh.MshFileVersion = ", version, "; Mesh.Binary = ", binary,
            "; Mesh.NbPartitions = 2;",
            "Mesh.PartitionSplitMeshFiles = 1; Mesh.PartitionCreateGhostCells = ", ghosts, ";");
        SCOPED_TRACE(options);
        for (const int partition : {1, 2})
          EXPECT_MENTIONS(only_warning(exported(2, 2, options, "msh", concat("_", partition)), 2),
                          concat("holds only partition ", partition));
      }
}

/// Two cells of second order with the same four corners. Each arc is a parabola.
const std::string ring = "*Node\n1,1,0\n2,2,0\n3,-2,0\n4,-1,0\n5,1.5,0\n6,-1.5,0\n"
                         "7,0,2\n8,0,1\n9,0,-1.8\n10,0,-0.9\n"
                         "*Element, type=CPS8, elset=upper\n1,1,2,3,4,5,7,6,8\n"
                         "*Element, type=CPS8, elset=lower\n2,4,3,2,1,6,9,5,10\n";

TEST(MeshTopology, CurvedCellsWithTheSameCornersStayApart) {
  const CoarseMesh mesh = parsed(ring + "*Surface, name=side\n1, S2\n*Nset, nset=nodes\n2,7,3\n"
                                        "*Element, type=T2D3, elset=edge\n3,2,7,3\n");
  EXPECT_NEAR(volume(mesh, "upper"), 4, 1e-9);
  EXPECT_NEAR(volume(mesh, "lower"), 3.6, 1e-9);
  EXPECT_TRUE(mesh.warnings.empty());
  EXPECT_NO_THROW(refuse_pinched_cells(mesh, "mesh"));
  const double arc = 2 * std::sqrt(5) + std::asinh(2);
  for (const char *name : {"side", "nodes", "edge"})
    EXPECT_NEAR(area(mesh, name), arc, 1e-2) << name;
}

TEST(MeshTopology, AHoleBetweenTwoArcsStaysOpen) {
  const CoarseMesh mesh = parsed("*Node\n1,-1,0\n2,1,0\n3,0,2\n4,0,-2\n5,2,0\n6,-2,0\n"
                                 "7,0,0.3\n8,0,-0.3\n9,0.5,1\n10,-0.5,1\n11,0.5,-1\n12,-0.5,-1\n"
                                 "*Element, type=CPS6\n1,1,2,3,7,9,10\n2,2,1,4,8,12,11\n"
                                 "*Element, type=CPS3\n3,2,5,3\n4,2,4,5\n5,1,3,6\n6,1,6,4\n");
  EXPECT_NEAR(volume(mesh), 8 - 2 * 0.4, 1e-9);
  EXPECT_NO_THROW(refuse_pinched_cells(mesh, "mesh"));
}

TEST(MeshTopology, AGroupThatIsNoBoundaryIsToldWhatItIs) {
  const CoarseMesh mesh =
      parsed(sample("plate-cubit.inp") + "*Surface, name=fault\n1, S2\n*Nset, nset=well\n22\n");
  const auto refusal = [&](const std::string &setting) {
    return message_of<InputError>([&] {
      const Parameters given = default_parameters({setting});
      Medium(shear_physics(), mesh, given.medium, given.boundary, given.keys);
    });
  };
  EXPECT_MENTIONS(refusal("Boundary/Neumann=Fault"), "\"Fault\" is a group of inner faces");
  EXPECT_MENTIONS(refusal("Boundary/Neumann=EB1"), "is a group of cells");
  EXPECT_MENTIONS(refusal("Boundary/Neumann=well"), "holds no boundary face");
  EXPECT_MENTIONS(refusal("Boundary/Neumann=moon"), "has no part");
  EXPECT_MENTIONS(refusal("Equation/Density by material=SS7: 2"), "holds no cell");
}

} // namespace
} // namespace leapwave

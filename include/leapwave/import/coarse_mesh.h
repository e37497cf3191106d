#pragma once

#include <leapwave/base/box.h>

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace leapwave {

struct Parameters;

/// Which part of the boundary each face belongs to, or which material each cell.
struct Labels {
  /// A small number from 0 up for each face or cell; −1 for a face inside the mesh.
  std::vector<int> of_entity;
  /// Each name or id that a user may write, with the labels that it covers.
  std::vector<std::pair<std::string, std::vector<int>>> names;
  /// Each other name in a mesh file, with what it stands for, as in "a group of inner faces".
  std::vector<std::pair<std::string, std::string>> other_names = {};
};

/// The cells that a perfectly matched layer has added round the user's mesh.
struct LayerShape {
  /// The bounding box of the user's mesh.
  Box inner;
  /// Beyond its sides xmin, xmax, ymin, …; 0 where there is no layer.
  std::array<double, 6> widths{};
  /// The boundary label of the outer wall.
  int wall = 0;

  /// How far a point lies in the layer of a side, as a share of the width; negative before it.
  double depth(const Point &point, int side) const {
    const int d = side / 2;
    return widths[side] == 0
               ? -1
               : (side % 2 == 0 ? inner.lower[d] - point[d] : point[d] - inner.upper[d]) /
                     widths[side];
  }
};

/// The conforming mesh of intervals, quadrilaterals or hexahedra whose cells are the roots of the
/// refinement trees. Every rank holds all of it. Cells are positively oriented, and those that are
/// close in space are mostly close in the list; in 1D they run from left to right.
struct CoarseMesh {
  int dimension = 0;
  std::vector<Point> vertices;
  /// 2^dimension a cell, with x running fastest.
  std::vector<int> cell_vertices;

  /// Each cell is the image of the unit cube under a polynomial of this degree a direction.
  int mapping_degree = 1;
  /// For a degree above 1: the images of the Gauss–Lobatto points, (degree + 1)^dimension a cell.
  std::vector<Point> mapping_nodes;

  /// 2 · dimension faces a cell, in the order xmin, xmax, ymin, … of the unit cube.
  Labels boundaries;
  Labels materials;

  std::optional<LayerShape> layer;

  /// So many uniform refinements give the user's base mesh, level 0.
  int base_level = 0;
  /// A cell that is made by splitting another, with the number of each child on the way down from
  /// the root, the first in the highest bits.
  struct Descendant {
    int root, depth;
    std::uint64_t path;
  };
  /// The cells of a program's own triangulation that lie below the base level.
  std::vector<Descendant> finer_cells;

  /// What the user should know about how the mesh was read, such as a split of triangles.
  std::vector<std::string> notes;
  /// What is allowed but doubtful, such as cells that overlap.
  std::vector<std::string> warnings;

  int n_cells() const { return static_cast<int>(cell_vertices.size() >> dimension); }
};

/// Of the nodes of the trees' maps, without a matched layer.
Box bounding_box_as_given(const CoarseMesh &mesh);

/// The box, generator or file of the Geometry section. Refuses one that does not fit the
/// `memory` of a rank, in bytes. Does not communicate.
CoarseMesh make_coarse_mesh(const Parameters &parameters, double memory = INFINITY);

} // namespace leapwave

#pragma once

#include <leapwave/base/box.h>

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace leapwave {

struct ImportSettings;

/// Labels assign faces to parts of the boundary, or cells to materials.
struct Labels {
  /// Labels count from 0, and an inner face has −1.
  std::vector<int> of_entity;
  /// Each name or id that a user may write covers these labels.
  std::vector<std::pair<std::string, std::vector<int>>> names;
  /// A file's other names come with their meaning, as in "a group of inner faces".
  std::vector<std::pair<std::string, std::string>> other_names = {};
};

/// The PML adds cells round the user's mesh.
struct LayerShape {
  /// This box bounds the user's mesh.
  Box inner;
  /// The order is xmin, xmax, ymin, …, and a side without a PML has 0.
  std::array<double, 6> widths{};
  /// The outer wall has this boundary label.
  int wall = 0;

  /// The depth is a share of the side's width, and negative before the PML.
  double depth(const Point &point, int side) const {
    const int d = side / 2;
    return widths[side] == 0
               ? -1
               : (side % 2 == 0 ? inner.lower[d] - point[d] : point[d] - inner.upper[d]) /
                     widths[side];
  }
};

/// The cells of this conforming mesh of hypercubes are the roots of the refinement trees. Every
/// rank holds all of it. Cells are positively oriented, and those that are close in space are
/// mostly close in the list; in 1D they run from left to right.
struct CoarseMesh {
  int dimension = 0;
  std::vector<Point> vertices;
  /// Each cell has 2^dimension, with x running fastest.
  std::vector<int> cell_vertices;

  /// Each cell is the image of the unit cube under a polynomial of this degree a direction.
  int mapping_degree = 1;
  /// Above degree 1, each cell has the images of its (degree + 1)^dimension Gauss–Lobatto points.
  std::vector<Point> mapping_nodes;

  /// Each cell has 2 · dimension faces, in the order xmin, xmax, ymin, … of the unit cube.
  Labels boundaries;
  Labels materials;

  std::optional<LayerShape> layer;

  /// So many uniform refinements give the user's base mesh, level 0.
  int base_level = 0;
  /// The path holds each child's number on the way from the root, the first in the highest bits.
  struct Descendant {
    int root, depth;
    std::uint64_t path;
  };
  /// These cells of a program's own triangulation lie below the base level.
  std::vector<Descendant> finer_cells;

  std::vector<std::string> notes;
  std::vector<std::string> warnings;

  int n_cells() const { return static_cast<int>(cell_vertices.size() >> dimension); }
};

/// The box includes curved faces and excludes the PML.
Box bounding_box_as_given(const CoarseMesh &mesh);

/// Local. Refuses a mesh that does not fit the `memory` of a rank, in bytes.
CoarseMesh make_coarse_mesh(const ImportSettings &settings, double memory = INFINITY);

/// Throws an InputError with the place if cells touch only at a vertex or along an edge, with no
/// chain of common faces round it. A distributed forest cannot hold such a mesh. The message starts
/// with `origin`. Needs only the mesh's dimension, vertices and cells.
void refuse_pinched_cells(const CoarseMesh &mesh, const std::string &origin);

/// Makes the trees' children the roots of the same base mesh. The base level must be positive.
CoarseMesh with_split_trees(const CoarseMesh &mesh);

} // namespace leapwave

#pragma once

#include <leapwave/mesh/any_triangulation.h>

namespace leapwave {

/// How many cells fit into the memory of all ranks together.
struct CellLimit {
  double n_cells = HUGE_VAL;
  /// What to tell a user whose mesh has more.
  std::string remedy;
};

/// The trees that all meshes of a run refine, numbered and turned as deal.II has them. It must
/// outlive those meshes.
class BaseMesh {
public:
  /// Collective.
  explicit BaseMesh(const CoarseMesh &imported, CellLimit limit = {});
  BaseMesh(const BaseMesh &) = delete;

  const CoarseMesh &coarse() const { return trees; }
  const Geometry &geometry() const { return maps; }
  int dimension() const { return trees.dimension; }
  /// So many uniform refinements give the user's level 0.
  int level() const { return trees.base_level; }
  double n_cells() const { return std::ldexp(trees.n_cells(), dimension() * level()); }
  const CellLimit &limit() const { return cell_limit; }

  /// Of the trees' roots alone.
  const std::shared_ptr<const AnyTriangulation> &roots() const { return coarsest.triangulation; }
  const std::vector<TreeOrigin> &origins() const { return coarsest.origins; }

  /// Whether a cell was split in the mesh as it was given, and so is in all.
  bool is_always_split(const Cell &cell) const;

private:
  CellLimit cell_limit;
  CoarseTriangulation coarsest;
  CoarseMesh trees;
  Geometry maps;
  CellData given_cells;
};

/// Takes cells, with the values at their nodes, from the trees as they were imported to those of a
/// base mesh or back. Stored cells are named the first way, which no version of deal.II can change.
class TreeTranslation {
public:
  enum class Direction { to_imported, from_imported };
  TreeTranslation(const std::vector<TreeOrigin> &origins, int dimension, Direction direction);

  bool changes_nothing() const;
  Cell operator()(const Cell &cell) const;
  /// Rearranges functions with a value at each of the cell's points, n a side. `cell` is the one
  /// before its translation.
  void turn(const Cell &cell, int n, std::span<double> values) const;

private:
  std::vector<TreeOrigin> targets;
  int dimension;
};

} // namespace leapwave

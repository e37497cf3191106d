#pragma once

#include <leapwave/mesh/any_triangulation.h>

namespace leapwave {

/// So many cells fit into the memory of all ranks together.
struct CellLimit {
  double n_cells = HUGE_VAL;
  std::string remedy;
};

/// All meshes of a run refine these trees, which are numbered and rotated as in deal.II. The base
/// mesh must outlive them.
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

  const std::shared_ptr<const AnyTriangulation> &roots() const { return coarsest.triangulation; }
  const std::vector<TreeOrigin> &origins() const { return coarsest.origins; }

  /// A cell that the given mesh splits is split in all meshes.
  bool is_always_split(const Cell &cell) const;

private:
  CellLimit cell_limit;
  CoarseTriangulation coarsest;
  CoarseMesh trees;
  Geometry maps;
  CellData given_cells;
};

/// Translates cells and their nodal values between the imported trees and a base mesh's. Stored
/// cells use the imported numbering, which no version of deal.II can change.
class TreeTranslation {
public:
  enum class Direction { to_imported, from_imported };
  TreeTranslation(const std::vector<TreeOrigin> &origins, int dimension, Direction direction);

  bool changes_nothing() const;
  Cell operator()(const Cell &cell) const;
  /// Reorders values at the cell's points, n a side. `cell` is not yet translated.
  void turn(const Cell &cell, int n, std::span<double> values) const;

private:
  std::vector<TreeOrigin> targets;
  int dimension;
};

} // namespace leapwave

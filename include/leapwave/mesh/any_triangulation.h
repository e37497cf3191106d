#pragma once

#include <leapwave/mesh/cell_data.h>
#include <leapwave/mesh/geometry.h>
#include <leapwave/mesh/topology.h>
#include <leapwave/mesh/tree_origin.h>

#include <memory>

namespace leapwave {

class MeshPlan;

/// A mesh change transfers these functions. A cell holds one after another, each at all its
/// Gauss–Lobatto points, x running fastest.
struct CellwiseFunctions {
  int degree = 0;
  CellData data;
};

/// Hides the dimension and deal.II's headers of a DealTriangulation. All calls are collective.
class AnyTriangulation {
public:
  virtual ~AnyTriangulation() = default;

  /// Returns this rank's cells along the curve.
  virtual std::vector<Cell> cells() const = 0;
  virtual NodeNumbering number_nodes(int degree) const = 0;
  /// Visits each face with a cell of this rank on a side.
  virtual void for_each_face(const FaceVisitor &visit) const = 0;

  /// Gets cells whose stretch of the curve holds all that its rule will be asked about on this
  /// rank. The rule must not throw.
  using RuleMaker = std::function<SplitRule(const std::vector<Cell> &)>;
  /// Splits the trees down to `base_level` and then by the rule, calls `check`, and balances the
  /// cells 2:1. Returns this rank's share.
  virtual std::vector<Cell> plan(int base_level, const RuleMaker &make_rule,
                                 const std::function<void()> &check) const = 0;

  /// Returns a copy that is adapted to the plan, and moves `transferred` to its cells.
  virtual std::unique_ptr<AnyTriangulation>
  adapted(const MeshPlan &plan, std::vector<CellwiseFunctions> &transferred) const = 0;
  /// Returns a copy in which each rank has an equal sum of its cells' weights.
  virtual std::unique_ptr<AnyTriangulation> repartitioned(const std::vector<int> &weights,
                                                          const Geometry &geometry) const = 0;
};

struct CoarseTriangulation {
  std::shared_ptr<const AnyTriangulation> triangulation;
  std::vector<TreeOrigin> origins;
};

/// Collective.
CoarseTriangulation triangulate(const CoarseMesh &imported);

} // namespace leapwave

#pragma once

#include <leapwave/mesh/cell_data.h>
#include <leapwave/mesh/geometry.h>
#include <leapwave/mesh/topology.h>
#include <leapwave/mesh/tree_origin.h>

#include <memory>

namespace leapwave {

class MeshPlan;

/// Functions that travel with a mesh change. Each has a value at every Gauss–Lobatto point of each
/// cell, x running fastest, and follows the one before in the cell's values.
struct Cargo {
  int degree = 0;
  CellData data;
};

/// A deal.II triangulation, for code that neither knows the dimension nor includes deal.II's
/// headers. DealTriangulation is the one class behind it. All calls are collective.
class AnyTriangulation {
public:
  virtual ~AnyTriangulation() = default;

  /// This rank's cells, along the curve.
  virtual std::vector<Cell> cells() const = 0;
  virtual NodeNumbering number_nodes(int degree) const = 0;
  /// Each face that has a cell of this rank on a side.
  virtual void for_each_face(const FaceVisitor &visit) const = 0;

  /// Gets cells whose stretch of the curve holds all that its rule will be asked about on this
  /// rank. The rule must not throw.
  using RuleMaker = std::function<SplitRule(const std::vector<Cell> &)>;
  /// This rank's share of the cells that result if the trees are split down to `base_level`, then
  /// for as long as the rule says so, and then until cells that touch differ by one level at most.
  /// `check` is called before that last step.
  virtual std::vector<Cell> plan(int base_level, const RuleMaker &make_rule,
                                 const std::function<void()> &check) const = 0;

  /// A copy that is refined and coarsened to the plan. The cargo goes from this one's cells to it.
  virtual std::unique_ptr<AnyTriangulation> adapted(const MeshPlan &plan,
                                                    std::vector<Cargo> &cargo) const = 0;
  /// A copy in which each rank has an equal sum of the weights, one for each of this rank's cells.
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

#pragma once

#include <leapwave/base/deal_point.h>
#include <leapwave/mesh/any_triangulation.h>

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>

namespace leapwave {

/// Calls `visit` with each active cell at or below `cell`, and with our name for it.
template <typename Iterator, typename Visit>
void for_each_leaf(const Iterator &cell, const Cell &place, const Visit &visit) {
  if (cell->is_active())
    visit(cell, place);
  else
    for (int child = 0; child < 1 << Iterator::AccessorType::dimension; ++child)
      for_each_leaf(cell->child(child), place.child(child), visit);
}

template <int dim>
class DealTriangulation final : public AnyTriangulation {
public:
  /// p4est has no 1D, so there each rank knows all cells.
  using Triangulation = std::conditional_t<dim == 1, dealii::parallel::shared::Triangulation<dim>,
                                           dealii::parallel::distributed::Triangulation<dim>>;
  using Iterator = typename dealii::Triangulation<dim>::cell_iterator;

  /// `rotated_vertices` lists each cell's vertices in deal.II's order.
  DealTriangulation(const CoarseMesh &imported, const std::vector<int> &rotated_vertices);
  DealTriangulation(const DealTriangulation &other);

  const Triangulation &get() const { return triangulation; }
  /// Returns the coarse cell of a tree, whose index is also its imported number.
  int root_of(int tree) const;
  Cell place_of(const Iterator &cell) const;

  /// Follows the curve, and includes ghost and artificial cells.
  template <typename Visit>
  void for_each_cell(const Visit &visit) const {
    for (int tree = 0; tree < static_cast<int>(triangulation.n_cells(0)); ++tree)
      for_each_leaf(Iterator(&triangulation, 0, root_of(tree)), Cell{tree}, visit);
  }
  /// The order is that of cells().
  std::vector<Iterator> own_cells() const;

  std::vector<Cell> cells() const override;
  NodeNumbering number_nodes(int degree) const override;
  void for_each_face(const FaceVisitor &visit) const override;
  std::vector<Cell> plan(int base_level, const RuleMaker &make_rule,
                         const std::function<void()> &check) const override;
  std::unique_ptr<AnyTriangulation>
  adapted(const MeshPlan &plan, std::vector<CellwiseFunctions> &transferred) const override;
  std::unique_ptr<AnyTriangulation> repartitioned(const std::vector<int> &weights,
                                                  const Geometry &geometry) const override;

private:
  DealTriangulation();

  void set_ids(const CoarseMesh &imported);
  /// Flags cells one level towards the plan. Returns false if no rank flags any.
  bool flag_towards(const MeshPlan &plan);
  void move_vertices(const Geometry &geometry);

  /// In 1D a copy is partitioned by these weights of all cells. Empty means equal.
  std::vector<int> line_weights;
  Triangulation triangulation;
};

} // namespace leapwave

#pragma once

#include <leapwave/deal.h>
#include <leapwave/estimation/plug_in.h>
#include <leapwave/mesh/deal_triangulation.h>
#include <leapwave/space/space.h>

namespace leapwave {

/// Maps a space's slots to a DoFHandler, which a run builds on demand. All calls are collective.
template <int dim>
class DoFHandlerAdapter {
public:
  explicit DoFHandlerAdapter(const Space &space);

  deal::Discretization<dim> discretization() const { return {dofs, *mapping, constraints}; }
  const DealTriangulation<dim> &triangulation() const { return cells; }

  /// `space` is the one that this was built for.
  deal::Vector to_deal(const Space &space, const Vector &function) const;

private:
  std::shared_ptr<const Mesh> mesh;
  const DealTriangulation<dim> &cells;
  dealii::DoFHandler<dim> dofs;
  std::unique_ptr<dealii::Mapping<dim>> mapping;
  dealii::AffineConstraints<double> constraints;
  std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;
  /// Each locally owned entry of a deal.II vector reads this slot.
  std::vector<Index> slots;
};

/// Collective. Runs an estimator that is written in deal.II's types on a space.
template <int dim>
CellEstimator plug_in(const Space &space, deal::Estimator<dim> estimator);

} // namespace leapwave

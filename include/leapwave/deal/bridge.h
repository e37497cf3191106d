#pragma once

#include <leapwave/deal.h>
#include <leapwave/estimation/plug_in.h>
#include <leapwave/mesh/deal_triangulation.h>
#include <leapwave/space/space.h>

namespace leapwave {

/// A DoFHandler on the triangulation of a space's mesh, and the way from the kernel's slots to its
/// numbering. A run builds one only when something asks for it. All calls are collective.
template <int dim>
class Bridge {
public:
  explicit Bridge(const Space &space);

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
  /// For each of this rank's entries of a deal.II vector, a slot that holds its value.
  std::vector<Index> slots;
};

/// Collective. Runs an estimator that is written in deal.II's types on a space.
template <int dim>
CellEstimator plug_in(const Space &space, deal::Estimator<dim> estimator);

} // namespace leapwave

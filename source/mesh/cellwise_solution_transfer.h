#pragma once

#include <leapwave/base/deal_versions.h>
#include <leapwave/mesh/deal_triangulation.h>

namespace leapwave {

/// Takes the transferred functions through each refinement pass. All calls are collective.
template <int dim>
class CellwiseSolutionTransfer {
public:
  CellwiseSolutionTransfer(const DealTriangulation<dim> &mesh, CellwiseFunctions transferred);

  /// The cells must be flagged first.
  void prepare() { transfer.emplace(dofs, vectors); }
  /// The triangulation must have changed first.
  void interpolate();
  CellwiseFunctions extract() const;

private:
  using Vectors = typename deal_versions::SolutionTransfer<dim>::Vectors;

  Vectors make_vectors(std::size_t count) const;
  std::size_t first_entry(const typename DealTriangulation<dim>::Iterator &cell,
                          std::vector<dealii::types::global_dof_index> &scratch) const;

  const DealTriangulation<dim> &mesh;
  int degree;
  std::unique_ptr<const dealii::FiniteElement<dim>> element;
  dealii::DoFHandler<dim> dofs;
  Vectors vectors;
  std::optional<deal_versions::SolutionTransfer<dim>> transfer;
};

} // namespace leapwave

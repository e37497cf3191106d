#pragma once

#include <leapwave/base/deal_versions.h>
#include <leapwave/mesh/deal_triangulation.h>

#include <optional>

namespace leapwave {

/// Keeps a cargo in deal.II's vectors while a triangulation changes, and takes it through each pass
/// with a SolutionTransfer. All calls are collective.
template <int dim>
class CargoHold {
public:
  CargoHold(const DealTriangulation<dim> &mesh, Cargo cargo);

  /// Once the cells are flagged.
  void prepare() { transfer.emplace(dofs, vectors); }
  /// Once the triangulation has changed.
  void interpolate();
  Cargo unload() const;

private:
  using Vectors = typename deal_versions::SolutionTransfer<dim>::Vectors;

  Vectors make_vectors(std::size_t count) const;
  /// Where the values of a cell start among this rank's entries of a vector.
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

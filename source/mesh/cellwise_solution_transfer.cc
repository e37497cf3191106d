#include "cellwise_solution_transfer.h"

#include <leapwave/base/assertion.h>
#include <leapwave/base/communicator.h>
#include <leapwave/base/counts.h>
#include <leapwave/base/parallel.h>
#include <leapwave/base/tensor_product.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_dgq.h>

#include <map>

namespace leapwave {
namespace {

/// This element changes level by nodal interpolation, as FE_Q does, but needs no constraints or
/// ghost values and can hold a field that jumps.
template <int dim>
class CellwiseElement : public dealii::FE_DGQ<dim> {
public:
  explicit CellwiseElement(int degree) : dealii::FE_DGQ<dim>(degree), matrices(tables(degree)) {}

  std::unique_ptr<dealii::FiniteElement<dim>> clone() const override {
    return std::make_unique<CellwiseElement>(*this);
  }
  const dealii::FullMatrix<double> &
  get_prolongation_matrix(unsigned child, const dealii::RefinementCase<dim> &) const override {
    return matrices.to_child[child];
  }
  const dealii::FullMatrix<double> &
  get_restriction_matrix(unsigned child, const dealii::RefinementCase<dim> &) const override {
    return matrices.from_child[child];
  }

private:
  struct Matrices {
    std::vector<dealii::FullMatrix<double>> to_child, from_child;
  };

  static dealii::FullMatrix<double> product(const std::array<Matrix1d, 2> &halves, int child) {
    const int n = halves[0].n_rows, size = power(n, dim);
    dealii::FullMatrix<double> matrix(size, size);
    for (int row = 0; row < size; ++row)
      for (int column = 0; column < size; ++column) {
        double entry = 1;
        for (int d = 0, stride = 1; d < dim; ++d, stride *= n)
          entry *= halves[child >> d & 1](row / stride % n, column / stride % n);
        matrix(row, column) = entry;
      }
    return matrix;
  }

  static const Matrices &tables(int degree) {
    static std::map<int, Matrices> by_degree;
    const auto [entry, is_new] = by_degree.try_emplace(degree);
    if (!is_new)
      return entry->second;
    const int n = degree + 1;
    const std::vector<double> &nodes = lobatto(n).points;
    std::array<Matrix1d, 2> down, up;
    for (int half = 0; half < 2; ++half) {
      down[half] = interpolation(nodes, nodes, half / 2., 0.5);
      up[half] = interpolation(nodes, nodes, -half, 2);
      // The children's shares add up, so a node in the middle takes half from each.
      for (int i = 0; i < n * n; ++i)
        up[half].entries[i] *= 2 * (i / n) == degree ? 0.5 : (2 * (i / n) > degree) == (half == 1);
    }
    for (int child = 0; child < 1 << dim; ++child) {
      entry->second.to_child.push_back(product(down, child));
      entry->second.from_child.push_back(product(up, child));
    }
    return entry->second;
  }

  const Matrices &matrices;
};

template <int dim>
void distribute(dealii::DoFHandler<dim> &dofs, const dealii::FiniteElement<dim> &element) {
  const double n_cells = dofs.get_triangulation().n_global_active_cells();
  checked_dof_count<dealii::types::global_dof_index>(n_cells * element.n_dofs_per_cell(),
                                                     "The transfer to another mesh");
  dofs.distribute_dofs(element);
}

} // namespace

template <int dim>
CellwiseSolutionTransfer<dim>::CellwiseSolutionTransfer(const DealTriangulation<dim> &mesh,
                                                        CellwiseFunctions transferred)
    : mesh(mesh), degree(transferred.degree),
      element(std::make_unique<CellwiseElement<dim>>(degree)), dofs(mesh.get()) {
  LEAPWAVE_ASSERT(transferred.data.cells == mesh.cells(),
                  "a transfer starts on the mesh's own cells");
  distribute(dofs, *element);
  const std::size_t n_points = element->n_dofs_per_cell();
  vectors = make_vectors(transferred.data.values_per_cell / n_points);
  const std::vector<double> values =
      dim == 1 ? parallel::gather(transferred.data.values) : std::move(transferred.data.values);
  const double *next = values.data();
  std::vector<dealii::types::global_dof_index> scratch(n_points);
  mesh.for_each_cell([&](const auto &cell, const Cell &) {
    if (dim > 1 && !cell->is_locally_owned())
      return;
    for (const std::size_t first = first_entry(cell, scratch); auto &vector : vectors) {
      std::copy_n(next, n_points, vector.begin() + first);
      next += n_points;
    }
  });
}

template <int dim>
auto CellwiseSolutionTransfer<dim>::make_vectors(std::size_t count) const -> Vectors {
  Vectors result(count);
  for (auto &vector : result)
    if constexpr (dim == 1)
      vector.reinit(dofs.n_dofs());
    else
      vector.reinit(dofs.locally_owned_dofs(), parallel::communicator());
  return result;
}

template <int dim>
std::size_t CellwiseSolutionTransfer<dim>::first_entry(
    const typename DealTriangulation<dim>::Iterator &cell,
    std::vector<dealii::types::global_dof_index> &scratch) const {
  typename dealii::DoFHandler<dim>::active_cell_iterator(&mesh.get(), cell->level(), cell->index(),
                                                         &dofs)
      ->get_dof_indices(scratch);
  LEAPWAVE_ASSERT(scratch.back() - scratch[0] + 1 == scratch.size(), "a cell's DoFs form a run");
  return dim == 1 ? scratch[0] : dofs.locally_owned_dofs().index_within_set(scratch[0]);
}

template <int dim>
void CellwiseSolutionTransfer<dim>::interpolate() {
  distribute(dofs, *element);
  Vectors moved = make_vectors(vectors.size());
  transfer->interpolate(moved);
  transfer.reset();
  vectors = std::move(moved);
}

template <int dim>
CellwiseFunctions CellwiseSolutionTransfer<dim>::extract() const {
  const std::size_t n_points = element->n_dofs_per_cell();
  CellData data{vectors.size() * n_points, mesh.cells(), {}};
  data.values.reserve(data.cells.size() * data.values_per_cell);
  std::vector<dealii::types::global_dof_index> scratch(n_points);
  for (const auto &cell : mesh.own_cells())
    for (const std::size_t first = first_entry(cell, scratch); const auto &vector : vectors)
      data.values.insert(data.values.end(), vector.begin() + first,
                         vector.begin() + first + n_points);
  return {degree, std::move(data)};
}

template class CellwiseSolutionTransfer<1>;
template class CellwiseSolutionTransfer<2>;
template class CellwiseSolutionTransfer<3>;

} // namespace leapwave

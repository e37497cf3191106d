#include <leapwave/deal/dof_handler_adapter.h>

#include <leapwave/base/assertion.h>
#include <leapwave/base/callback.h>
#include <leapwave/base/communicator.h>
#include <leapwave/base/counts.h>
#include <leapwave/base/deal_versions.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/space/norms.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/mapping_q_cache.h>

namespace leapwave {
namespace {

/// The mapping reproduces the trees' own polynomials.
template <int dim>
std::unique_ptr<dealii::Mapping<dim>> make_mapping(const DealTriangulation<dim> &cells,
                                                   const BaseMesh &base) {
  const int degree = base.coarse().mapping_degree;
  if (degree == 1)
    return std::make_unique<dealii::MappingQ<dim>>(1);
  const auto hierarchic = dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(degree);
  const std::vector<double> &nodes = lobatto(degree + 1).points;
  auto mapping = std::make_unique<dealii::MappingQCache<dim>>(degree);
  mapping->initialize(cells.get(), [&](const typename DealTriangulation<dim>::Iterator &cell) {
    std::vector<Point> images(hierarchic.size());
    base.geometry().map(cells.place_of(cell), nodes, images.data());
    std::vector<dealii::Point<dim>> points(images.size());
    for (std::size_t i = 0; i < images.size(); ++i)
      points[hierarchic[i]] = to_deal_point<dim>(images[i]);
    return points;
  });
  return mapping;
}

deal::Condition condition_at(const Medium &medium, const Cell &cell, unsigned face) {
  const std::optional<BoundaryKind> kind = medium.boundary(cell, static_cast<int>(face));
  if (!kind)
    return deal::Condition::none;
  if (kind == BoundaryKind::dirichlet)
    return deal::Condition::dirichlet;
  return kind == BoundaryKind::neumann ? deal::Condition::neumann : deal::Condition::absorbing;
}

} // namespace

template <int dim>
DoFHandlerAdapter<dim>::DoFHandlerAdapter(const Space &space)
    : mesh(space.shared_mesh()),
      cells(dynamic_cast<const DealTriangulation<dim> &>(mesh->triangulation())), dofs(cells.get()),
      mapping(make_mapping(cells, mesh->base())) {
  // deal.II also numbers the hanging nodes, which have slots but are no DoFs of the space.
  checked_dof_count<dealii::types::global_dof_index>(
      parallel::sum(static_cast<double>(space.n_slots())), "A DoFHandler on this mesh");
  const dealii::FE_Q<dim> element(space.degree());
  if (space.n_components() > 1)
    dofs.distribute_dofs(dealii::FESystem<dim>(element, space.n_components()));
  else
    dofs.distribute_dofs(element);
  const dealii::IndexSet &owned = dofs.locally_owned_dofs();
  const dealii::IndexSet relevant = dealii::DoFTools::extract_locally_relevant_dofs(dofs);
  deal_versions::reinit(constraints, owned, relevant);
  dealii::DoFTools::make_hanging_node_constraints(dofs, constraints);
  constraints.close();
  partitioner = std::make_shared<dealii::Utilities::MPI::Partitioner>(owned, relevant,
                                                                      parallel::communicator());

  const auto hierarchic =
      dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(element.degree);
  std::vector<dealii::types::global_dof_index> numbers(dofs.get_fe().n_dofs_per_cell());
  constexpr Index unknown = ~Index{0};
  slots.assign(owned.n_elements(), unknown);
  for (std::size_t index = 0; const auto &cell : cells.own_cells()) {
    typename dealii::DoFHandler<dim>::active_cell_iterator(&cells.get(), cell->level(),
                                                           cell->index(), &dofs)
        ->get_dof_indices(numbers);
    for (std::size_t node = 0; const Index slot : space.slots_of(index++)) {
      for (int c = 0; c < space.n_components(); ++c)
        if (const auto number =
                numbers[dofs.get_fe().component_to_system_index(c, hierarchic[node])];
            partitioner->in_local_range(number))
          slots[partitioner->global_to_local(number)] = slot + space.offset(c);
      ++node;
    }
  }
  LEAPWAVE_ASSERT(std::ranges::count(slots, unknown) == 0, "a rank's DoFs lie on its own cells");
}

template <int dim>
deal::Vector DoFHandlerAdapter<dim>::to_deal([[maybe_unused]] const Space &space,
                                             const Vector &function) const {
  LEAPWAVE_ASSERT(space.shared_mesh() == mesh && space.satisfies_constraints(function),
                  "the function is of the adapter's own space");
  deal::Vector result(partitioner);
  std::ranges::transform(slots, result.begin(), [&](Index slot) { return function[slot]; });
  result.update_ghost_values();
  return result;
}

template <int dim>
CellEstimator plug_in(const Space &space, deal::Estimator<dim> estimator) {
  return [&space, estimator, adapter = std::make_shared<const DoFHandlerAdapter<dim>>(space)](
             const Vector &x, const Vector &w, Norm norm) {
    using Iterator = typename deal::EllipticProblem<dim>::Cell;
    const DealTriangulation<dim> &cells = adapter->triangulation();
    const deal::Vector function = adapter->to_deal(space, x), applied = adapter->to_deal(space, w);
    const auto material = [&](const Iterator &cell, const dealii::Point<dim> &point) {
      const Material found = space.medium().at(cells.place_of(cell), from_deal_point(point));
      return deal::Material{found.speed, found.weight};
    };
    const auto shear_speed = [&](const Iterator &cell, const dealii::Point<dim> &point) {
      return space.medium().at(cells.place_of(cell), from_deal_point(point)).shear_speed;
    };
    const auto condition = [&](const Iterator &cell, unsigned face) {
      return condition_at(space.medium(), cells.place_of(cell), face);
    };
    std::vector<double> squares;
    parallel::together([&] {
      dealii::Vector<double> values;
      parallel::run_callback("The estimator", [&] {
        values = estimator({adapter->discretization(), function, applied,
                            static_cast<deal::Norm>(norm), material, condition, shear_speed});
      });
      if (values.size() != cells.get().n_active_cells())
        throw InputError(concat("The estimator returned ", values.size(), " values for ",
                                cells.get().n_active_cells(),
                                " active cells. Return one for each."));
      for (const auto &cell : cells.own_cells()) {
        const double value = values[cell->active_cell_index()];
        if (!std::isfinite(value))
          throw RunError(concat("The estimator returned ", value, " for the cell at ",
                                to_text(from_deal_point(cell->center()), dim), "."));
        squares.push_back(value * value);
      }
    });
    return squares;
  };
}

template class DoFHandlerAdapter<1>;
template class DoFHandlerAdapter<2>;
template class DoFHandlerAdapter<3>;
template CellEstimator plug_in<1>(const Space &, deal::Estimator<1>);
template CellEstimator plug_in<2>(const Space &, deal::Estimator<2>);
template CellEstimator plug_in<3>(const Space &, deal::Estimator<3>);

} // namespace leapwave

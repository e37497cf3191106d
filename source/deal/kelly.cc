#include <leapwave/deal/kelly.h>

#include <leapwave/base/communicator.h>
#include <leapwave/base/counts.h>
#include <leapwave/base/parallel.h>
#include <leapwave/deal/dof_handler_adapter.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/numerics/error_estimator.h>

namespace leapwave {
namespace {

double modulus(const Material &material) {
  return material.weight * material.speed * material.speed;
}

/// Tells whether w c² differs between two cells at a shared node.
bool modulus_jumps(const Space &space) {
  // Each cell is sampled a ten-millionth of its size inside it.
  constexpr double least_jump = 1e-4;
  CellSampler sampler = space.sampler(lobatto(space.degree() + 1));
  const auto sample = [&](std::size_t cell, int, double *values) {
    std::ranges::transform(sampler.materials(space.mesh().cells()[cell]), values, modulus);
  };
  const Vector mean = space.from_cells(sample);
  bool jumps = false;
  CellValues values;
  for (std::size_t cell = 0; cell < space.mesh().n_cells(); ++cell) {
    sample(cell, 0, values.data());
    for (const double *own = values.data(); const Index slot : space.slots_of(cell))
      jumps |= std::abs(mean[slot] / *own++ - 1) > least_jump && space.valences()[slot] > 0;
  }
  return parallel::any(jumps);
}

/// In 1D KellyErrorEstimator takes the derivative at each end of the domain for a jump, unless it
/// is told to expect that value there.
class EndSlopes : public dealii::Function<1> {
public:
  double value(const dealii::Point<1> &end, unsigned) const override {
    const auto found = slopes.find(end[0]);
    return found != slopes.end() ? found->second : 0;
  }

  std::map<double, double> slopes;
};

/// KellyErrorEstimator takes jumps of ∂X/∂n, and the residual needs those of w c² ∂X/∂n. Where that
/// factor is continuous it is only a weight. Where it is constant in each cell, the class is given
/// w c² X, a function that jumps.
template <int dim>
class KellyFaceTerm {
public:
  KellyFaceTerm(const Space &space, bool is_piecewise)
      : space(space), is_piecewise(is_piecewise),
        cells(dynamic_cast<const DealTriangulation<dim> &>(space.mesh().triangulation())),
        dofs(cells.get()), face_rule(space.degree() + 1) {
    checked_dof_count<dealii::types::global_dof_index>(std::pow(space.degree() + 1, dim) *
                                                           cells.get().n_global_active_cells(),
                                                       "Functional = kelly");
    dofs.distribute_dofs(dealii::FE_DGQ<dim>(space.degree()));
    partitioner = std::make_shared<dealii::Utilities::MPI::Partitioner>(
        dofs.locally_owned_dofs(), dealii::DoFTools::extract_locally_relevant_dofs(dofs),
        parallel::communicator());
  }

  dealii::Vector<double> operator()(const deal::EllipticProblem<dim> &problem) const {
    // The class answers in single precision, so it gets a function of size one.
    deal::Vector y = broken(problem);
    const double size = y.linfty_norm();
    y /= size > 0 ? size : 1;
    y.update_ghost_values();

    std::array<EndSlopes, 2> ends;
    dealii::Vector<double> terms = on_the_boundary(problem, y, ends);
    const dealii::Vector<double> inner = between_cells(problem.mapping, y, ends);
    for (std::size_t index = 0; const auto &cell : cells.own_cells()) {
      const Material &material = space.media()[index++].mean;
      const double h =
          dim == 1 ? cell->diameter() : face_size(cell, 0) / 2 + face_size(cell, 2) / 2;
      double &term = terms[cell->active_cell_index()];
      term = size * std::sqrt((term + inner[cell->active_cell_index()]) / modulus(material)) *
             (is_piecewise ? 1 : modulus(material)) *
             (problem.norm == deal::Norm::l2 ? h / material.speed : 1);
    }
    return terms;
  }

private:
  using Iterator = typename DealTriangulation<dim>::Iterator;

  static auto in(const dealii::DoFHandler<dim> &handler, const Iterator &cell) {
    return typename dealii::DoFHandler<dim>::active_cell_iterator(
        &handler.get_triangulation(), cell->level(), cell->index(), &handler);
  }
  static double face_size(const Iterator &cell, unsigned face) {
    if constexpr (dim == 1)
      return cell->diameter();
    else
      return cell->face(face)->diameter();
  }

  deal::Vector broken(const deal::EllipticProblem<dim> &problem) const {
    const auto hierarchic =
        dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(space.degree());
    dealii::Vector<double> given(hierarchic.size()), scaled(hierarchic.size());
    deal::Vector y(partitioner);
    for (std::size_t index = 0; const auto &cell : cells.own_cells()) {
      const double factor = is_piecewise ? modulus(space.media()[index++].mean) : 1;
      in(problem.dof_handler, cell)->get_dof_values(problem.x, given);
      for (std::size_t node = 0; node < hierarchic.size(); ++node)
        scaled[node] = factor * given[hierarchic[node]];
      in(dofs, cell)->set_dof_values(scaled, y);
    }
    return y;
  }

  /// Sums h ∫ (∂y/∂n)² over each cell's Neumann faces. KellyErrorEstimator knows those only by
  /// their ids, and one id may have several conditions.
  dealii::Vector<double> on_the_boundary(const deal::EllipticProblem<dim> &problem,
                                         const deal::Vector &y,
                                         std::array<EndSlopes, 2> &ends) const {
    dealii::FEFaceValues<dim> at(problem.mapping, dofs.get_fe(), face_rule,
                                 dealii::update_gradients | dealii::update_normal_vectors |
                                     dealii::update_JxW_values);
    std::vector<dealii::Tensor<1, dim>> gradients(face_rule.size());
    dealii::Vector<double> sums(cells.get().n_active_cells());
    for (const auto &cell : cells.own_cells())
      for (const unsigned face : cell->face_indices()) {
        if (!cell->at_boundary(face))
          continue;
        at.reinit(in(dofs, cell), face);
        at.get_function_gradients(y, gradients);
        if constexpr (dim == 1)
          ends[face].slopes[cell->vertex(face)[0]] = gradients[0] * at.normal_vector(0);
        if (problem.condition(cell, face) == deal::Condition::neumann)
          for (const unsigned q : at.quadrature_point_indices())
            sums[cell->active_cell_index()] +=
                face_size(cell, face) * std::pow(gradients[q] * at.normal_vector(q), 2) * at.JxW(q);
      }
    return sums;
  }

  /// Returns each cell's half of h ∫ [∂y/∂n]² over its inner faces.
  dealii::Vector<double> between_cells(const dealii::Mapping<dim> &mapping, const deal::Vector &y,
                                       const std::array<EndSlopes, 2> &ends) const {
    using Kelly = dealii::KellyErrorEstimator<dim>;
    std::map<dealii::types::boundary_id, const dealii::Function<dim> *> expected;
    // In 1D the class has one weight, h. Its other is h/2k.
    auto strategy = Kelly::cell_diameter_over_24;
    if constexpr (dim == 1)
      expected = {{0, ends.data()}, {1, &ends[1]}};
    else
      strategy = Kelly::face_diameter_over_twice_max_degree;
    dealii::Vector<float> roots(cells.get().n_active_cells());
    Kelly::estimate(mapping, dofs, face_rule, expected, y, roots, {}, nullptr, 1,
                    cells.get().locally_owned_subdomain(), dealii::numbers::invalid_material_id,
                    strategy);
    dealii::Vector<double> squares(roots.size());
    for (std::size_t i = 0; i < roots.size(); ++i)
      squares[i] = (dim == 1 ? 0.5 : space.degree()) * std::pow(double{roots[i]}, 2);
    return squares;
  }

  const Space &space;
  bool is_piecewise;
  const DealTriangulation<dim> &cells;
  dealii::DoFHandler<dim> dofs;
  dealii::QGauss<dim - 1> face_rule;
  std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;
};

template <int dim>
CellEstimator plug_in_kelly(const Space &space, bool is_piecewise) {
  const auto term = std::make_shared<const KellyFaceTerm<dim>>(space, is_piecewise);
  return plug_in<dim>(
      space, [term](const deal::EllipticProblem<dim> &problem) { return (*term)(problem); });
}

} // namespace

CellEstimator kelly_face_term(const Space &space, const KeyOrigins &keys) {
  const bool is_constant_in_cells =
      !parallel::any(!std::ranges::all_of(space.media(), &CellMedium::is_uniform));
  if (!is_constant_in_cells && modulus_jumps(space))
    keys.refuse("Error estimation/Functional",
                "kelly needs a medium that is continuous, or else constant in each cell, and "
                "this one both varies in cells and jumps between them. Choose residual.");
  if (space.dimension() == 1)
    return plug_in_kelly<1>(space, is_constant_in_cells);
  return space.dimension() == 2 ? plug_in_kelly<2>(space, is_constant_in_cells)
                                : plug_in_kelly<3>(space, is_constant_in_cells);
}

} // namespace leapwave

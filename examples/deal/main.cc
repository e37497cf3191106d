// A pulse runs round an annulus. As in a step of deal.II's tutorial, one class makes the grid,
// estimates the error and writes the results; leapwave does the time steps and the adaptivity.

#include <leapwave/deal.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/error_estimator.h>

#include <iostream>

namespace WaveInAnnulus {
using namespace dealii;

template <int dim>
class WaveProblem {
public:
  leapwave::Summary run();

private:
  void make_grid();
  static Vector<double> estimate(const leapwave::deal::EllipticProblem<dim> &problem);
  void output_results(const leapwave::StepView &step);

  static constexpr unsigned int degree = 2;
  parallel::distributed::Triangulation<dim> triangulation{MPI_COMM_WORLD};
  unsigned int n_outputs = 0;
};

// The grid is made as in any deal.II program. Its manifold, its boundary ids (0 inside and 1
// outside), the material ids and the finer ring at the hole all carry over to leapwave.
template <int dim>
void WaveProblem<dim>::make_grid() {
  GridGenerator::hyper_shell(triangulation, Point<dim>(), 0.4, 1, 8, true);
  for (const auto &cell : triangulation.active_cell_iterators())
    cell->set_material_id(cell->center()[0] > 0 ? 1 : 2);
  triangulation.refine_global(2);

  for (const auto &cell : triangulation.active_cell_iterators())
    if (cell->is_locally_owned() && cell->center().norm() < 0.55)
      cell->set_refine_flag();
  triangulation.execute_coarsening_and_refinement();
}

// The bounds need an estimator for an elliptic problem, whose discrete solution is X and whose
// right-hand side is W. This one is the residual h/k ‖W + ΔX‖ on each cell plus Kelly's jumps,
// which suits a wave speed of one. For the L² norm it takes one more factor of h/k.
template <int dim>
Vector<double> WaveProblem<dim>::estimate(const leapwave::deal::EllipticProblem<dim> &problem) {
  const DoFHandler<dim> &dof_handler = problem.dof_handler;
  Vector<float> jumps(dof_handler.get_triangulation().n_active_cells());
  const Functions::ZeroFunction<dim> no_flux;
  KellyErrorEstimator<dim>::estimate(problem.mapping, dof_handler, QGauss<dim - 1>(degree + 1),
                                     {{1, &no_flux}}, problem.x, jumps);

  FEValues<dim> fe_values(problem.mapping, dof_handler.get_fe(), QGauss<dim>(degree + 1),
                          update_values | update_hessians | update_JxW_values);
  std::vector<double> laplacians(fe_values.n_quadrature_points), loads(laplacians.size());
  Vector<double> estimates(jumps.size());
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned()) {
      fe_values.reinit(cell);
      fe_values.get_function_laplacians(problem.x, laplacians);
      fe_values.get_function_values(problem.w, loads);
      double residual = 0;
      for (const unsigned int q : fe_values.quadrature_point_indices())
        residual += Utilities::fixed_power<2>(loads[q] + laplacians[q]) * fe_values.JxW(q);

      // A wave that a cell cannot hold is shorter than about 2h/k.
      const double length = cell->diameter() / (numbers::PI * degree);
      estimates[cell->active_cell_index()] =
          std::hypot(length * std::sqrt(residual), jumps[cell->active_cell_index()]) *
          (problem.norm == leapwave::deal::Norm::l2 ? length : 1);
    }
  return estimates;
}

// The fields come on the mesh of the moment, with a mapping that follows the curved boundary.
template <int dim>
void WaveProblem<dim>::output_results(const leapwave::StepView &step) {
  const leapwave::deal::Fields<dim> fields = leapwave::deal::fields<dim>(step);
  DataOut<dim> data_out;
  data_out.attach_dof_handler(fields.dof_handler);
  data_out.add_data_vector(fields.displacement, "u");
  data_out.add_data_vector(fields.velocity, "v");
  data_out.build_patches(fields.mapping, degree, DataOut<dim>::curved_inner_cells);
  data_out.write_vtu_with_pvtu_record("./", "annulus", n_outputs++, MPI_COMM_WORLD, 2);
}

template <int dim>
leapwave::Summary WaveProblem<dim>::run() {
  make_grid();

  leapwave::Case problem;
  leapwave::deal::set_mesh(problem, triangulation);
  leapwave::deal::set_estimator<dim>(problem, estimate);
  problem.set("Discretization/Degree", degree)
      .set("Equation/Initial displacement", "exp(-150*((x - 0.7)^2 + y^2))")
      .set("Equation/Wave speed by material", "1: 1; 2: 1")
      .set("Boundary/Dirichlet", "0")
      .set("Boundary/Neumann", "1")
      .set("Time/End", 0.6)
      .set("Mesh change/Interval", 12)
      .set("Output directory", "output/annulus")
      .set("Output/Snapshots", 0);

  // Each cell's indicator now comes from estimate(). The finer cells go where the wave is.
  problem.mark([](const leapwave::CellView &cell) {
    return cell.norm + cell.indicator > 1e-3 * cell.diameter * cell.total_norm ? 2 : 0;
  });
  problem.watch([this](const leapwave::StepView &step) {
    if (step.time() >= 0.1 * n_outputs - 1e-9)
      output_results(step);
  });
  return problem.run();
}

} // namespace WaveInAnnulus

int main(int argc, char **argv) {
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const leapwave::Session session(argc, argv);
  try {
    const leapwave::Summary summary = WaveInAnnulus::WaveProblem<2>().run();
    if (session.rank() == 0)
      std::cout << "\nThe energy went from " << summary.energy.initial << " to "
                << summary.energy.final << ". Open annulus_*.pvtu in ParaView.\n";
  } catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}

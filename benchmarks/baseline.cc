// The yardstick: leapfrog on deal.II's MatrixFree, in the manner of its tutorial step-48.
// Usage: benchmark_baseline [elastic] DIMENSION DEGREE CELLS [GENERATOR ARGUMENTS]
// With a generator, CELLS counts global refinements and the wave speed is 1 + x²/4. A solid has
// half of that as its shear speed.

#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/timer.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/matrix_free.h>

#include <iostream>

namespace {

using namespace dealii;
using Field = LinearAlgebra::distributed::Vector<double>;
using Range = std::pair<unsigned int, unsigned int>;

template <int dim, int degree, int components>
class Stepper {
  using Evaluation = FEEvaluation<dim, degree, degree + 1, components>;

public:
  Stepper(const MatrixFree<dim> &data, bool speed_varies) : data(data) {
    data.initialize_dof_vector(inverse_mass);
    Evaluation cell(data);
    typename Evaluation::value_type one;
    if constexpr (components == 1)
      one = 1;
    else
      for (int c = 0; c < components; ++c)
        one[c] = 1;
    if (speed_varies)
      squared_speed.reinit(data.n_cell_batches(), cell.n_q_points);
    for (unsigned int batch = 0; batch < data.n_cell_batches(); ++batch) {
      cell.reinit(batch);
      for (unsigned int q = 0; q < cell.n_q_points; ++q) {
        cell.submit_value(one, q);
        if (speed_varies) {
          const auto x = cell.quadrature_point(q)[0];
          squared_speed(batch, q) = (1. + x * x / 4.) * (1. + x * x / 4.);
        }
      }
      cell.integrate_scatter(EvaluationFlags::values, inverse_mass);
    }
    for (double &entry : inverse_mass)
      entry = 1 / entry;
  }

  void step(const Field &old, const Field &now, Field &next) const {
    data.cell_loop(&Stepper::on_cells, this, next, std::vector{&now, &old}, true);
    next.scale(inverse_mass);
  }

private:
  void on_cells(const MatrixFree<dim> &, Field &next, const std::vector<const Field *> &given,
                const Range &range) const {
    constexpr double squared_step = 1e-12;
    Evaluation now(data), old(data);
    for (unsigned int batch = range.first; batch < range.second; ++batch) {
      now.reinit(batch);
      old.reinit(batch);
      now.gather_evaluate(*given[0], EvaluationFlags::values | EvaluationFlags::gradients);
      old.gather_evaluate(*given[1], EvaluationFlags::values);
      for (unsigned int q = 0; q < now.n_q_points; ++q) {
        const auto factor = squared_speed.empty() ? make_vectorized_array(-squared_step)
                                                  : -squared_step * squared_speed(batch, q);
        now.submit_value(2. * now.get_value(q) - old.get_value(q), q);
        if constexpr (components == 1) {
          now.submit_gradient(factor * now.get_gradient(q), q);
        } else {
          const auto mu = 0.25 * factor, lambda = 0.5 * factor;
          const auto strain = now.get_symmetric_gradient(q);
          auto stress = (mu + mu) * strain;
          for (int d = 0; d < dim; ++d)
            stress[d][d] += lambda * trace(strain);
          now.submit_symmetric_gradient(stress, q);
        }
      }
      now.integrate_scatter(EvaluationFlags::values | EvaluationFlags::gradients, next);
    }
  }

  const MatrixFree<dim> &data;
  Field inverse_mass;
  Table<2, VectorizedArray<double>> squared_speed;
};

template <int dim, int degree, int components = 1>
void measure(const std::vector<std::string> &words) {
  const bool is_curved = words.size() == 6;
  Triangulation<dim> mesh;
  int n_cells = std::stoi(words[3]), n_refinements = is_curved ? n_cells : 0;
  // Refinement orders the cells along a space-filling curve, which suits the caches.
  for (; !is_curved && n_cells % 2 == 0; n_cells /= 2)
    ++n_refinements;
  if (is_curved)
    GridGenerator::generate_from_name_and_arguments(mesh, words[4], words[5]);
  else
    GridGenerator::subdivided_hyper_cube(mesh, n_cells);
  mesh.refine_global(n_refinements);
  DoFHandler<dim> dofs(mesh);
  if (components == 1)
    dofs.distribute_dofs(FE_Q<dim>(degree));
  else
    dofs.distribute_dofs(FESystem<dim>(FE_Q<dim>(degree), components));
  AffineConstraints<double> none;
  none.close();
  typename MatrixFree<dim>::AdditionalData options;
  options.tasks_parallel_scheme = MatrixFree<dim>::AdditionalData::none;
  if (is_curved)
    options.mapping_update_flags |= update_quadrature_points;
  MatrixFree<dim> data;
  data.reinit(MappingQ<dim>(is_curved ? std::min(degree, 2) : 1), dofs, none,
              QGaussLobatto<1>(degree + 1), options);

  const Stepper<dim, degree, components> stepper(data, is_curved);
  std::array<Field, 3> fields;
  for (Field &field : fields) {
    data.initialize_dof_vector(field);
    field = 1;
  }
  // The better of two rounds, so that a busy machine does not flatter us.
  double least = HUGE_VAL;
  for (int round = 0; round < 2; ++round) {
    const Timer timer;
    for (int i = 0; i < 3; ++i)
      stepper.step(fields[i], fields[(i + 1) % 3], fields[(i + 2) % 3]);
    least = std::min(least, timer.wall_time() / 3);
  }
  std::cout << "{\"dofs\": " << dofs.n_dofs() << ", \"step\": " << least << "}\n";
}

} // namespace

int main(int argc, char **argv) {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  std::vector<std::string> words(argv, argv + argc);
  const std::string kind = std::erase(words, "elastic") > 0 ? "elastic" : "";
  const std::map<std::string, void (*)(const std::vector<std::string> &)> cases{
      {"21", measure<2, 1>},           {"22", measure<2, 2>},          {"24", measure<2, 4>},
      {"31", measure<3, 1>},           {"32", measure<3, 2>},          {"34", measure<3, 4>},
      {"elastic24", measure<2, 4, 2>}, {"elastic34", measure<3, 4, 3>}};
  if ((words.size() != 4 && words.size() != 6) || !cases.contains(kind + words[1] + words[2])) {
    std::cerr << "Usage: benchmark_baseline 2|3 1|2|4 CELLS [GENERATOR ARGUMENTS]\n"
                 "       benchmark_baseline elastic 2|3 4 CELLS [GENERATOR ARGUMENTS]\n";
    return 2;
  }
  cases.at(kind + words[1] + words[2])(words);
}

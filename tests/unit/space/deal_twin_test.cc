// The kernel, the face loop and the transfer against deal.II's general routines.

#include "deal_twin.h"

#include <leapwave/base/deal_versions.h>
#include <leapwave/estimation/residual.h>
#include <leapwave/space/mesh_pair.h>

#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/error_estimator.h>

#include <gtest/gtest.h>

namespace leapwave {
namespace {

/// Hanging faces lie inside each cube and on the face between them.
std::vector<std::string> settings(int dimension, int degree, int level, const char *speed = "1") {
  return {concat("Dimension=", dimension), concat("Discretization/Degree=", degree),
          "Boundary/Default=neumann", concat("Equation/Wave speed=", speed),
          concat("Mesh change/Level=", level, " + (x > 1.1 && x < 1.6 && y < 0.65",
                 dimension == 3 ? " && z < 0.6)" : ")")};
}

/// Calls `check` with the space of each instruction set and of each turn of the second cube.
void for_each_layout(const std::vector<std::string> &words, int dimension, Deformation deform,
                     const std::vector<std::array<int, 3>> &all_axes,
                     const std::function<void(const Operator &)> &check) {
  const kernel::InstructionSet &usual = kernel::instruction_set();
  for (int number = 0;
       const kernel::InstructionSet *set = kernel::available_instruction_set(number); ++number)
    for (const std::array<int, 3> &axes : all_axes) {
      kernel::use_instruction_set(*set);
      const Problem problem(words, two_cubes(dimension, deform, axes));
      SCOPED_TRACE(concat(dimension, "D, degree ", problem.parameters.degree, ", ", set->name,
                          ", axes ", axes[0], axes[1], axes[2]));
      check(problem.op());
    }
  kernel::use_instruction_set(usual);
}

template <int dim>
dealii::Vector<double> apply_assembled(const DealTwin<dim> &twin, const Formula &speed) {
  const unsigned n_dofs = twin.dofs.n_dofs(), n = twin.element.n_dofs_per_cell();
  dealii::DynamicSparsityPattern couplings(n_dofs);
  dealii::DoFTools::make_sparsity_pattern(twin.dofs, couplings, twin.constraints, false);
  dealii::SparsityPattern pattern;
  pattern.copy_from(couplings);
  dealii::SparseMatrix<double> stiffness(pattern);
  dealii::Vector<double> mass(n_dofs), result(n_dofs);
  dealii::FEValues<dim> at(twin.mapping, twin.element,
                           dealii::QGaussLobatto<dim>(twin.element.degree + 1),
                           dealii::update_values | dealii::update_gradients |
                               dealii::update_JxW_values | dealii::update_quadrature_points);
  std::vector<dealii::types::global_dof_index> numbers(n);
  for (const auto &cell : twin.dofs.active_cell_iterators()) {
    at.reinit(cell);
    dealii::FullMatrix<double> matrix(n, n);
    dealii::Vector<double> masses(n);
    for (const unsigned q : at.quadrature_point_indices()) {
      const double weight = std::pow(speed(twin.ours(at.quadrature_point(q))), 2) * at.JxW(q);
      for (unsigned i = 0; i < n; ++i) {
        masses[i] += at.shape_value(i, q) * at.JxW(q);
        for (unsigned j = 0; j < n && at.shape_grad(i, q).norm_square() > 1e-20; ++j)
          matrix(i, j) += weight * (at.shape_grad(i, q) * at.shape_grad(j, q));
      }
    }
    cell->get_dof_indices(numbers);
    twin.constraints.distribute_local_to_global(matrix, masses, numbers, stiffness, mass);
  }
  stiffness.vmult(result, twin.sample(rough));
  for (unsigned i = 0; i < n_dofs; ++i)
    result[i] = twin.constraints.is_constrained(i) ? 0 : result[i] / mass[i];
  return result;
}

template <int dim>
void expect_assembled_operator(int degree, int level, Deformation deform, const char *speed,
                               const std::vector<std::array<int, 3>> &all_axes = {{1, 2, 3}}) {
  const auto words = settings(dim, degree, level, speed);
  const Problem plain(words, two_cubes(dim, deform));
  const DealTwin<dim> twin(plain.op().space(), deform);
  const dealii::Vector<double> wanted =
      apply_assembled(twin, plain.parameters.medium.wave_speed.everywhere);
  for_each_layout(words, dim, deform, all_axes, [&](const Operator &op) {
    const Space &space = op.space();
    EXPECT_TRUE(parallel::any(!space.layout().hanging_parts.empty()));
    // A variable speed is sampled a ten-millionth of a cell inside it.
    EXPECT_LT(twin.mismatch(wanted, space, op.apply(sample(space, rough))),
              speed[1] == 0 ? 1e-12 : 1e-6);
  });
}

TEST(OperatorParallel, EqualsTheAssembledMatrixOnBlocksOfPatches) {
  expect_assembled_operator<2>(4, 5, straight, "2");
  expect_assembled_operator<2>(2, 4, bent, "1 + x*y/2", rotations(2));
  expect_assembled_operator<3>(1, 3, bent, "1");
}

TEST(OperatorParallel, EqualsTheAssembledMatrixOnPatchesOfEveryWidth) {
  for (int degree = 1; degree <= 6; ++degree)
    expect_assembled_operator<2>(degree, degree < 3 ? 4 : 2, straight, "2");
  for (int degree = 1; degree <= 4; ++degree)
    expect_assembled_operator<3>(degree, degree == 1 ? 3 : (degree == 2 ? 2 : 1), straight, "2");
}

TEST(OperatorParallel, EqualsTheAssembledMatrixOnCurvedCellsAndWithAVariableSpeed) {
  for (const Deformation deform : {straight, sheared, bent}) {
    for (const int degree : {1, 3, 6})
      expect_assembled_operator<2>(degree, 2, deform, "1 + x*y/2");
    for (const int degree : {1, 2})
      expect_assembled_operator<3>(degree, 1, deform, "1 + x*y/2 + z/3");
  }
}

TEST(OperatorParallel, EqualsTheAssembledMatrixOnFacesOfAnyOrientation) {
  expect_assembled_operator<2>(3, 2, bent, "1", rotations(2));
  expect_assembled_operator<3>(3, 1, bent, "1", rotations(3));
}

template <int dim>
void expect_kelly(int degree, int level, Deformation deform,
                  const std::vector<std::array<int, 3>> &all_axes) {
  const auto words = settings(dim, degree, level);
  const Problem plain(words, two_cubes(dim, deform));
  const DealTwin<dim> twin(plain.op().space(), deform);
  using Kelly = dealii::KellyErrorEstimator<dim>;
  // Kelly measures h on the vertices, so there the deformation must go too.
  DealTwin<dim> moved(plain.op().space(), deform);
  for (auto vertex = moved.cells.begin_vertex(); vertex != moved.cells.end_vertex(); ++vertex) {
    const Point image = deform(twin.ours(vertex->vertex()));
    for (int d = 0; d < dim; ++d)
      vertex->vertex()[d] = image[d];
  }
  const dealii::Functions::ZeroFunction<dim> no_flux;
  dealii::Vector<float> indicators(moved.cells.n_active_cells());
  Kelly::estimate(moved.dofs, dealii::QGauss<dim - 1>(degree + 1), {{0, &no_flux}},
                  twin.sample(rough), indicators, {}, nullptr, 1,
                  dealii::numbers::invalid_subdomain_id, dealii::numbers::invalid_material_id,
                  Kelly::face_diameter_over_twice_max_degree);
  const double wanted = std::sqrt(degree) * indicators.l2_norm();
  for_each_layout(words, dim, deform, all_axes, [&](const Operator &op) {
    const Space &space = op.space();
    const Norms norms(space);
    const double faces =
        ResidualEstimator(norms).terms(sample(space, rough), space.zeros(), Norm::energy).faces;
    EXPECT_NEAR(faces / wanted, 1, 1e-5);
  });
}

TEST(FaceTermParallel, EqualsKellyErrorEstimator) {
  for (int degree = 1; degree <= 6; ++degree)
    expect_kelly<2>(degree, degree < 3 ? 4 : 2, straight, rotations(2));
  expect_kelly<2>(4, 5, straight, {{1, 2, 3}});
  expect_kelly<2>(2, 2, sheared, rotations(2));
  expect_kelly<3>(1, 3, straight, {{1, 2, 3}});
  expect_kelly<3>(2, 2, straight, {{2, 3, 1}});
  expect_kelly<3>(2, 1, sheared, rotations(3));
}

template <int dim>
void expect_solution_transfer(int degree) {
  auto words = settings(dim, degree, 1);
  words.emplace_back("Mesh change/Level=1 + if(t == 0, x < 0.6 && y < 0.6, x > 1 && x < 1.6)");
  const Problem problem(words, two_cubes(dim, straight));
  const Space before(problem.mesh(0), problem.setup.medium, degree),
      after(problem.mesh(1), problem.setup.medium, degree);
  DealTwin<dim> twin(before, straight);
  const dealii::Vector<double> old = twin.sample(rough);
  twin.flag_towards(after.mesh());
  for (const auto &cell : twin.cells.active_cell_iterators())
    if (cell->level() == 2)
      cell->set_coarsen_flag();
  twin.cells.prepare_coarsening_and_refinement();
  const std::vector given{old};
  deal_versions::SolutionTransfer<dim, true> transfer(twin.dofs, given);
  twin.cells.execute_coarsening_and_refinement();
  twin.set_up();
  std::vector moved{dealii::Vector<double>(twin.dofs.n_dofs())};
  transfer.interpolate(moved);
  const dealii::Vector<double> &wanted = moved[0];
  EXPECT_LT(
      twin.mismatch(wanted, after, MeshPair(before, after).interpolate(sample(before, rough))),
      1e-12)
      << dim << "D, degree " << degree;
}

TEST(InterpolationParallel, EqualsSolutionTransfer) {
  for (const int degree : {1, 2, 3, 5})
    expect_solution_transfer<2>(degree);
  for (const int degree : {1, 3})
    expect_solution_transfer<3>(degree);
}

} // namespace
} // namespace leapwave

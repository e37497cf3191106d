// A solid's operator against deal.II's FESystem, and what follows from Hooke's law.

#include "deal_twin.h"

#include <leapwave/estimation/elliptic_estimator.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>

#include <gtest/gtest.h>

namespace leapwave {
namespace {

struct Rock {
  const char *vp = "2", *vs = "1.1", *density = "3";
};
const Rock uniform, varying{"2 + x*y/4", "1 + sin(x)/4", "1 + y"},
    of_one_stiffness{"2/sqrt(1 + x)", "1/sqrt(1 + x)", "1 + x"};

/// Hanging faces lie inside each cube and on the face between them.
std::vector<std::string> settings(int dimension, int degree, int level, const Rock &rock) {
  return {concat("Dimension=", dimension),
          concat("Discretization/Degree=", degree),
          "Boundary/Default=neumann",
          "Equation/Physics=elastic",
          concat("Equation/Wave speed=", rock.vp),
          concat("Equation/Shear speed=", rock.vs),
          concat("Equation/Density=", rock.density),
          concat("Mesh change/Level=", level, " + (x > 1.1 && x < 1.6 && y < 0.65",
                 dimension == 3 ? " && z < 0.6)" : ")")};
}

Point rough_vector(const Point &p) {
  return {rough(p), rough({p[1], p[2], p[0]}), rough({p[0], p[0], p[1] + p[2]})};
}

Vector sample_vector(const Space &space, const std::function<Point(const Point &)> &function) {
  std::vector<Formula> components(space.dimension());
  for (int c = 0; c < space.dimension(); ++c)
    components[c] =
        Formula([&, c](const Point &p, double) { return function(p)[c]; }, false, 3, "test");
  return interpolate(space, Formula::of_components(components), 0);
}

/// A x by place, for x = rough_vector().
template <int dim>
auto apply_assembled(const DealTwin<dim> &twin, const Medium &medium) {
  const dealii::FESystem<dim> element(twin.element, dim);
  dealii::DoFHandler<dim> dofs(twin.cells);
  dofs.distribute_dofs(element);
  dealii::AffineConstraints<double> constraints;
  dealii::DoFTools::make_hanging_node_constraints(dofs, constraints);
  constraints.close();
  const unsigned n_dofs = dofs.n_dofs(), n = element.n_dofs_per_cell();
  dealii::DynamicSparsityPattern couplings(n_dofs);
  dealii::DoFTools::make_sparsity_pattern(dofs, couplings, constraints, false);
  dealii::SparsityPattern pattern;
  pattern.copy_from(couplings);
  dealii::SparseMatrix<double> stiffness(pattern);
  dealii::Vector<double> mass(n_dofs), x(n_dofs), load(n_dofs);
  std::vector<dealii::Point<dim>> points(n_dofs);
  dealii::DoFTools::map_dofs_to_support_points(twin.mapping, dofs, points);
  std::vector<unsigned> components(n_dofs);

  dealii::FEValues<dim> at(twin.mapping, element, dealii::QGaussLobatto<dim>(element.degree + 1),
                           dealii::update_values | dealii::update_gradients |
                               dealii::update_JxW_values | dealii::update_quadrature_points);
  const dealii::FEValuesExtractors::Vector u(0);
  std::vector<dealii::types::global_dof_index> numbers(n);
  for (const auto &cell : dofs.active_cell_iterators()) {
    at.reinit(cell);
    dealii::FullMatrix<double> matrix(n, n);
    dealii::Vector<double> masses(n);
    for (const unsigned q : at.quadrature_point_indices()) {
      const Material material = medium.at({}, twin.ours(at.quadrature_point(q)));
      const double mu = material.shear_modulus(), lambda = material.modulus() - 2 * mu;
      std::vector<std::pair<unsigned, dealii::SymmetricTensor<2, dim>>> strains;
      for (unsigned i = 0; i < n; ++i) {
        masses[i] += material.weight * at.shape_value(i, q) * at.JxW(q);
        if (at.shape_grad(i, q).norm_square() > 1e-20)
          strains.emplace_back(i, at[u].symmetric_gradient(i, q));
      }
      for (const auto &[i, a] : strains)
        for (const auto &[j, b] : strains)
          matrix(i, j) += (lambda * trace(a) * trace(b) + 2 * mu * (a * b)) * at.JxW(q);
    }
    cell->get_dof_indices(numbers);
    constraints.distribute_local_to_global(matrix, masses, numbers, stiffness, mass);
    for (unsigned i = 0; i < n; ++i)
      components[numbers[i]] = element.system_to_component_index(i).first;
  }
  for (unsigned i = 0; i < n_dofs; ++i)
    x[i] = rough_vector(twin.ours(points[i]))[components[i]];
  stiffness.vmult(load, x);
  std::map<typename DealTwin<dim>::Key, Point> result;
  for (unsigned i = 0; i < n_dofs; ++i)
    if (!constraints.is_constrained(i))
      result[twin.key(twin.ours(points[i]))][components[i]] = load[i] / mass[i];
  return result;
}

template <int dim>
void expect_assembled(int degree, int level, Deformation deform, const Rock &rock,
                      const std::array<int, 3> &axes = {1, 2, 3}) {
  const Problem problem(settings(dim, degree, level, rock), two_cubes(dim, deform, axes));
  const auto wanted =
      apply_assembled(DealTwin<dim>(problem.op().space(), deform), problem.setup.medium);
  const kernel::InstructionSet &usual = kernel::instruction_set();
  for (int number = 0;
       const kernel::InstructionSet *set = kernel::available_instruction_set(number); ++number) {
    SCOPED_TRACE(concat(dim, "D, degree ", degree, ", ", set->name, ", vp = ", rock.vp));
    kernel::use_instruction_set(*set);
    const Operator op = problem.op();
    const Space &space = op.space();
    EXPECT_TRUE(parallel::any(!space.layout().hanging_parts.empty()));
    EXPECT_EQ(space.n_dofs(), dim * std::ssize(wanted));
    const Vector found = op.apply(sample_vector(space, rough_vector));
    const NodePoints nodes(space);
    double miss = 0;
    for (Index slot = 0; slot < found.size(); ++slot)
      if (space.valences()[slot] > 0)
        miss = std::max(
            miss, std::abs(found[slot] - wanted.at(DealTwin<dim>::key(
                                             nodes[slot]))[space.layout().component_of(slot)]));
    // A varying medium is sampled a ten-millionth of a cell inside it.
    EXPECT_LT(parallel::max(miss) / parallel::max(space.whole().largest(found)),
              &rock == &uniform ? 1e-11 : 1e-6);
  }
  kernel::use_instruction_set(usual);
}

TEST(SolidParallel, PatchesGiveTheAssembledOperator) {
  for (int degree = 1; degree <= 6; ++degree)
    expect_assembled<2>(degree, 3, straight, uniform);
  expect_assembled<2>(2, 3, straight, of_one_stiffness);
  expect_assembled<3>(1, 3, straight, uniform);
  expect_assembled<3>(2, 2, straight, uniform);
  expect_assembled<3>(3, 1, straight, uniform);
  expect_assembled<3>(4, 1, straight, uniform);
}

TEST(SolidParallel, SingleCellsGiveTheAssembledOperator) {
  for (const Deformation deform : {straight, sheared, bent}) {
    expect_assembled<2>(4, 2, deform, varying);
    expect_assembled<3>(2, 1, deform, varying);
  }
  for (const std::array<int, 3> &axes : rotations(2))
    expect_assembled<2>(3, 2, straight, uniform, axes);
  expect_assembled<3>(2, 1, straight, uniform, {-1, 2, -3});
  expect_assembled<3>(2, 1, straight, uniform, {2, 3, 1});
}

TEST(SolidParallel, RigidMotionsLieInTheNullSpace) {
  for (const int dimension : {2, 3})
    for (const Deformation deform : {straight, bent}) {
      const Problem problem(settings(dimension, 2, 1, varying), two_cubes(dimension, deform));
      const Operator op = problem.op();
      const Point axis = dimension == 2 ? Point{0, 0, 1} : Point{1, -2, 3};
      const Vector x = sample_vector(op.space(), [&](const Point &p) {
        return moved({4, 5, 6}, 1, cross(axis, p));
      });
      EXPECT_LT(NodalRule(op).norm(op.apply(x)), 1e-9);
      EXPECT_LT(std::abs(Norms(op.space()).products(Norm::energy, x, x).xx), 1e-12);
      Vector rest = x;
      const RigidMotions rigid(op);
      rigid.add(-rigid.mean(x), rest);
      EXPECT_LT(NodalRule(op).norm(rest), 1e-11);
    }
}

TEST(SolidParallel, AFreeSolidIsSolvedUpToItsRigidMotions) {
  for (const auto &[dimension, degree] : {std::pair{2, 1}, {2, 4}, {3, 1}, {3, 2}}) {
    const Problem problem(settings(dimension, degree, 2, varying), two_cubes(dimension, bent));
    const Operator op = problem.op();
    PoissonSolver solver(op, {});
    Vector x = sample_vector(op.space(),
                             [](const Point &p) {
                               return Point{std::sin(p[1] + p[2]), p[0] * p[0], p[0] * p[1]};
                             }),
           load;
    solver.problem().remove_mean(x);
    op.stiffness(x, load);
    EXPECT_LT(NodalRule(op).norm(combined(1, solver.solve(load, 1e-9), -1, x)), 1e-7);
    EXPECT_LT(solver.n_iterations(), 80);
  }
}

/// u = (x², x y, 0) has σ_xx = (3λ + 4μ) x, σ_yy = (3λ + 2μ) x and σ_xy = μ y.
TEST(SolidParallel, AnExactSolutionHasItsEnergyAndNoResidual) {
  const double mu = 3 * 1.1 * 1.1, lambda = 3 * 4 - 2 * mu;
  for (const int dimension : {2, 3}) {
    auto words = settings(dimension, 2, 2, uniform);
    words.emplace_back("Boundary/Default=dirichlet");
    const Problem problem(words,
                          two_cubes(dimension, straight,
                                    dimension == 2 ? std::array{2, -1, 3} : std::array{2, 3, 1}));
    const Operator op = problem.op();
    const Vector x = sample_vector(op.space(), [](const Point &p) {
      return Point{p[0] * p[0], p[0] * p[1], 0};
    });
    const auto residual = [&](double push) {
      const Norms norms(op.space());
      return ResidualEstimator(norms).terms(x,
                                            sample_vector(op.space(),
                                                          [&](const Point &) {
                                                            return Point{push, 0, 0};
                                                          }),
                                            Norm::energy);
    };
    const ResidualEstimator::Terms exact = residual(-(3 * lambda + 5 * mu) / 3);
    EXPECT_LT(exact.total(), 1e-10);
    EXPECT_NEAR(exact.energy_norm, std::sqrt((9 * lambda + 10 * mu) * 8 / 3 + mu * 2 / 3), 1e-10);
    EXPECT_GT(residual(0).cells, 1);
  }
}

TEST(Solid, ACellsStepLimitIsThatOfItsLargestEigenvalue) {
  for (const int dimension : {2, 3})
    for (const int degree : {1, 2, 4, 6})
      for (const char *vs : {"0.3", "1.1", "1.6"}) {
        const Problem problem({concat("Dimension=", dimension),
                               concat("Discretization/Degree=", degree), "Geometry/Cells=1",
                               "Boundary/Default=neumann", "Equation/Physics=elastic",
                               "Equation/Wave speed=2", concat("Equation/Shear speed=", vs)});
        const Operator op = problem.op();
        const double eigenvalue =
            by_power_iteration(op, sample_vector(op.space(), rough_vector), 500);
        EXPECT_NEAR(problem.base_limit() / std::sqrt(problem.parameters.time.order == 4
                                                         ? 12 / eigenvalue
                                                         : 4 / eigenvalue),
                    1, 5e-3)
            << dimension << "D, degree " << degree << ", vs = " << vs;
      }
}

} // namespace
} // namespace leapwave

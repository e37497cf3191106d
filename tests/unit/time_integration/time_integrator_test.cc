#include "problem.h"

#include <leapwave/base/parallel.h>
#include <leapwave/time_integration/time_integrator.h>

#include <gtest/gtest.h>

namespace leapwave {
namespace {

/// The longest step that leaves the base cells on level 0.
Discretization with_coarse_step(const Problem &problem, double fraction = 1) {
  const double step = fraction * problem.parameters.time.courant_number * problem.base_limit();
  return problem.discretize([&](const StepLimits &) { return step; });
}

/// The paper's Ã x = A Q x.
Vector apply_modified(LocalTimeStepping &filter, const Discretization &discretization, Vector x) {
  const Operator &op = *discretization.op;
  ActiveSet all(discretization, nullptr);
  filter.apply(x.data(), all, 0);
  op.space().distribute_constraints(x);
  return op.apply(x);
}

std::vector<std::string> random_settings(Dice &dice, int dimension) {
  const int degree = dice.from_to(1, dimension == 1 ? 4 : 4 - dimension);
  const int levels = dice.from_to(1, dimension == 1 ? 5 : 5 - dimension);
  std::string distance = "sqrt(0";
  for (int d = 0; d < dimension; ++d)
    distance += concat(" + (", "xyz"[d], " - ", dice.between(0.2, 0.8), ")^2");
  const int n_cells = dimension == 1 ? dice.from_to(8, 20) : dice.from_to(7, 9) - 2 * dimension + 2;
  return {"Time/Order=2",
          concat("Dimension=", dimension),
          concat("Discretization/Degree=", degree),
          concat("Geometry/Cells=", n_cells),
          concat("Boundary/Default=", dice.one_of({"dirichlet", "neumann"})),
          concat("Equation/Wave speed=if(x < 0.5, 1, ", dice.between(0.5, 1), ")"),
          concat("Mesh change/Level=min(", levels, ", log2(", 0.9 / n_cells, "/", distance, ")))")};
}

using Matrix = std::vector<std::vector<double>>;

/// By Cholesky's method, after a shift by rounding's size.
bool is_semidefinite(Matrix a, double shift) {
  for (std::size_t j = 0; j < a.size(); ++j)
    for (std::size_t i = j; i < a.size(); ++i) {
      double sum = a[i][j] + (i == j ? shift : 0);
      for (std::size_t k = 0; k < j; ++k)
        sum -= a[i][k] * a[j][k];
      if (i == j && !(sum > 0))
        return false;
      a[i][j] = i == j ? std::sqrt(sum) : sum / a[j][j];
    }
  return true;
}

/// Δt² M^{1/2} Ã M^{−1/2}, which has the spectrum of Δt² Ã and is symmetric if M Ã is.
Matrix scaled_operator(const Discretization &discretization) {
  const Space &space = discretization.space();
  LocalTimeStepping filter(discretization);
  std::vector<Index> dofs;
  for (Index slot = 0; slot < space.n_slots(); ++slot)
    if (discretization.op->inverse_mass()[slot] != 0)
      dofs.push_back(slot);
  Matrix matrix;
  for (const Index column : dofs) {
    Vector unit = space.zeros();
    unit[column] = std::pow(discretization.time_step, 2) *
                   std::sqrt(discretization.op->inverse_mass()[column]);
    const Vector image = apply_modified(filter, discretization, unit);
    matrix.emplace_back();
    for (const Index row : dofs)
      matrix.back().push_back(image[row] / std::sqrt(discretization.op->inverse_mass()[row]));
  }
  return matrix;
}

TEST(LocalTimeStepping, GivesASymmetricOperatorWithItsSpectrumBetweenZeroAndFour) {
  int n_with_local_steps = 0;
  for (int seed = 0; seed < n_cases(45); ++seed) {
    Dice dice(seed);
    const Problem problem(random_settings(dice, seed % 9 == 8 ? 3 : 1 + seed % 2));
    const Discretization discretization = with_coarse_step(problem, dice.between(0.7, 1));
    n_with_local_steps += discretization.highest_level > 0 ? 1 : 0;
    Matrix matrix = scaled_operator(discretization);
    ASSERT_TRUE(is_semidefinite(matrix, 1e-9)) << "seed " << seed;
    double asymmetry = 0;
    for (std::size_t i = 0; i < matrix.size(); ++i)
      for (std::size_t j = 0; j <= i; ++j) {
        asymmetry = std::max(asymmetry, std::abs(matrix[i][j] - matrix[j][i]));
        matrix[i][j] = (i == j ? 4 : 0) - matrix[i][j];
      }
    ASSERT_LT(asymmetry, 1e-10) << "seed " << seed;
    ASSERT_TRUE(is_semidefinite(matrix, 0)) << "seed " << seed;
  }
  EXPECT_GT(n_with_local_steps, n_cases(45) / 2);
}

TEST(FilterParallel, WithOneLevelAndNoDampingIsThePapersFormula) {
  const Problem problem({"Dimension=1", "Geometry/Cells=10", "Mesh change/Level=abs(x - 0.5) < 0.1",
                         "Local time stepping/Damping=0", "Time/Order=2"});
  const Discretization discretization = with_coarse_step(problem);
  ASSERT_EQ(discretization.highest_level, 1);
  const Space &space = discretization.space();
  const Vector x = zero_on_boundary(space, sample(space, rough)),
               applied = discretization.op->apply(x);
  // The fine cells and one more on each side.
  Vector fine = sample(space, [](const Point &p) { return std::abs(p[0] - 0.5) < 0.2001 ? 1 : 0; });
  multiply(1, applied, fine);
  space.distribute_constraints(fine);
  const Vector wanted = combined(1, applied, -std::pow(discretization.time_step, 2) / 16,
                                 discretization.op->apply(fine));
  LocalTimeStepping filter(discretization);
  const Vector found = apply_modified(filter, discretization, x);
  EXPECT_LT(NodalRule(*discretization.op).norm(combined(1, found, -1, wanted)),
            1e-13 * NodalRule(*discretization.op).norm(wanted));
}

/// With the smooth form it is A U that obeys the published scheme.
double discrete_energy(const Discretization &discretization, TimeIntegrator &integrator,
                       bool is_smooth) {
  const Space &space = discretization.space();
  const Vector acceleration = integrator.observe(0).acceleration;
  integrator.step(0);
  const auto product = [&](const Vector &x, const Vector &y) {
    Vector load = is_smooth ? discretization.op->apply(x) : x;
    for (Index slot = 0; slot < load.size(); ++slot)
      load[slot] = discretization.op->inverse_mass()[slot] != 0
                       ? load[slot] / discretization.op->inverse_mass()[slot]
                       : 0;
    return space.dot(load, is_smooth ? discretization.op->apply(y) : y);
  };
  const Vector velocity = integrator.staggered_velocity();
  return product(velocity, velocity) - product(acceleration, integrator.displacement());
}

TEST(SchemeParallel, ConservesItsDiscreteEnergy) {
  for (int seed = 0; seed < n_cases(9); ++seed) {
    Dice dice(seed + 100);
    std::vector<std::string> settings = random_settings(dice, 1 + seed % 3);
    const std::string form = std::array{"smooth", "published", "off"}[seed / 3 % 3];
    settings.push_back("Local time stepping/Form=" + form);
    const Problem problem(settings);
    const Discretization discretization =
        form == "off"
            ? problem.discretize([](const StepLimits &limits) { return limits.longest_step(); })
            : with_coarse_step(problem);
    const Space &space = discretization.space();
    Solution solution(problem.shot, problem.setup.step_operators(discretization));
    TimeIntegrator &integrator = solution.integrator;
    integrator.start(0, synchronized(sample(space, rough), sample(space, [](const Point &p) {
                                       return std::cos(9 * p[0]);
                                     })));
    const double first = discrete_energy(discretization, integrator, form == "smooth");
    for (int step = 0; step < 100; ++step)
      integrator.step(0);
    EXPECT_NEAR(discrete_energy(discretization, integrator, form == "smooth") / first, 1, 1e-11)
        << "seed " << seed;
  }
}

TEST(SchemeParallel, TheFusedStepIsTheOneThatItObserves) {
  for (const char *form : {"smooth", "published"}) {
    const Problem problem({"Geometry/Cells=64",
                           "Mesh change/Level=2*(abs(x - 0.3) < 0.05 && abs(y - 0.5) < 0.1)",
                           concat("Local time stepping/Form=", form), "Boundary/Absorbing=xmax",
                           "Boundary/Sponge width=0.2", "Boundary/Dirichlet value=sin(5*t + x)",
                           "Equation/Source=sin(x + t*y)", "Sources/Positions=0.31, 0.5; 0.6, 0.5",
                           "Sources/Frequency=4"});
    const Discretization discretization = with_coarse_step(problem);
    const Space &space = discretization.space();
    const double step = discretization.time_step;
    Solution solution(problem.shot, problem.setup.step_operators(discretization));
    TimeIntegrator &integrator = solution.integrator;
    integrator.start(0.3, synchronized(sample(space, rough), sample(space, rough)));
    const StepSolution now = integrator.observe(0.3);
    const Vector wanted = combined(1, now.displacement(), step,
                                   combined(1, now.velocity, step / 2, now.acceleration));
    integrator.step(0.3);
    EXPECT_LT(
        NodalRule(*discretization.op).norm(combined(1, integrator.displacement(), -1, wanted)),
        1e-13)
        << form;
  }
}

TEST(StepLimitsParallel, ACellsLimitIsTheKnownOne) {
  // λ = 4c²/h² at degree 1 and 24c²/h² at degree 2, summed over the directions.
  for (const auto &[degree, eigenvalue] : {std::pair{1, 4.}, {2, 24.}}) {
    const Problem problem({"Geometry/Cells=5, 10", "Equation/Wave speed=3", "Time/Order=2",
                           concat("Discretization/Degree=", degree)});
    EXPECT_NEAR(problem.base_limit(), 2 / std::sqrt(9 * eigenvalue * (25 + 100)), 1e-9);
  }
}

TEST(StepLimitsParallel, TheAutomaticStepIsLongOnlyIfFewCellsAreFine) {
  for (const auto &[level, n_levels] :
       {std::pair{"3*(abs(x - 0.5) < 0.005)", 3}, {"x > 0.02", 0}}) {
    const Problem problem(
        {"Dimension=1", "Geometry/Cells=400", concat("Mesh change/Level=", level)});
    const auto automatic = [](const StepLimits &limits) { return limits.automatic_step(HUGE_VAL); };
    EXPECT_EQ(problem.discretize(automatic).highest_level, n_levels) << level;
  }
}

} // namespace
} // namespace leapwave

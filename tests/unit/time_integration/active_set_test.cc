#include "problem.h"

#include <gtest/gtest.h>
#include <leapwave/base/parallel.h>
#include <leapwave/estimation/sharp_bound.h>

namespace leapwave {
namespace {

std::vector<std::string> random_shot(Dice &dice, int dimension) {
  const int degree = dice.from_to(2, 4), n_nodes = std::array{40000, 320, 56}[dimension - 1];
  const double h = 1. * degree / n_nodes;
  std::string position = "0.1", squared_distance = "(x - 0.1)^2";
  for (int d = 1; d < dimension; ++d) {
    position += ", 0.13";
    squared_distance += concat(" + (", "xyz"[d], " - 0.13)^2");
  }
  const std::string bump = concat("exp(-(", squared_distance, ")/", h * h / 4, ")"),
                    pulse = concat("sin(t/", h, ")^2");
  const std::array causes{"Equation/Initial displacement=" + bump,
                          "Equation/Initial velocity=" + bump,
                          "Equation/Source=" + bump + "*" + pulse,
                          concat("Equation/Source=if(t > ", h / 2, ", ", bump, ", 0)"),
                          concat("Boundary/Dirichlet value=(x < 1e-9)*", pulse),
                          "Sources/Positions=" + position};
  const int cause = dice.from_to(0, causes.size() - 1);
  std::vector<std::string> settings{
      concat("Dimension=", dimension),
      concat("Discretization/Degree=", degree),
      concat("Geometry/Cells=", n_nodes / degree + dice.from_to(0, 3)),
      concat("Time/Order=", dice.one_of({"2", "4"})),
      concat("Time/End=", 3 * h),
      "Discretization/Initial data=interpolation",
      "Boundary/Absorbing=xmax",
      concat("Mesh change/Level=", dice.from_to(0, 4 - dimension), "*(abs(x - 0.1 - ", h, ") < ",
             h / 2, ")"),
      causes[cause]};
  if (cause == 5)
    settings.push_back(concat("Sources/Frequency=", 0.5 / h));
  return settings;
}

TEST(ActiveSetParallel, ChangesNothingButTheWork) {
  int n_with_less_work = 0;
  for (int seed = 0; seed < n_cases(18); ++seed) {
    Dice dice(seed);
    const Problem problem(random_shot(dice, seed % 9 == 8 ? 3 : 1 + seed % 2));
    const Discretization skipping =
        problem.discretize([&](const StepLimits &) { return 0.9 * problem.base_limit(); });
    Discretization whole = skipping;
    whole.blocks = nullptr;
    Solution with_set(problem.shot, problem.setup.step_operators(skipping)),
        without(problem.shot, problem.setup.step_operators(whole));
    const int n_steps = static_cast<int>(problem.parameters.time.end / skipping.time_step);
    std::vector<SharpBound> bounds;
    for (Solution *solution : {&with_set, &without}) {
      solution->start_from_initial_data();
      for (int n = 0; n < n_steps; ++n)
        solution->integrator.step(n * skipping.time_step);
      const StepSolution now = solution->integrator.observe(n_steps * skipping.time_step);
      SharpAccumulator sharp;
      sharp.measure_moment(solution->estimator, *solution->integrator.spline(now));
      sharp.integrate(solution->estimator, solution->integrator.spline(now), 1);
      bounds.push_back(sharp.conclude());
    }
    const auto largest = [&](const Vector &x) {
      return parallel::max(skipping.space().whole().largest(x));
    };
    const Vector &u = without.integrator.displacement();
    // Each step drops what lies below 1e-12 of the peak, and these runs take some hundred steps.
    EXPECT_LT(largest(combined(1, with_set.integrator.displacement(), -1, u)), 2e-10 * largest(u))
        << "seed " << seed;
    EXPECT_NEAR(bounds[0].displacement / bounds[1].displacement, 1, 1e-6) << "seed " << seed;
    n_with_less_work +=
        with_set.integrator.take_dof_updates() < 0.8 * without.integrator.take_dof_updates() ? 1
                                                                                             : 0;
  }
  EXPECT_GT(n_with_less_work, n_cases(18) / 2);
}

} // namespace
} // namespace leapwave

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

TEST(SleepParallel, ChangesNothingButTheWork) {
  int n_with_less_work = 0;
  for (int seed = 0; seed < n_cases(18); ++seed) {
    Dice dice(seed);
    const Problem problem(random_shot(dice, seed % 9 == 8 ? 3 : 1 + seed % 2));
    const Discretization drowsy =
        problem.discretize([&](const StepLimits &) { return 0.9 * problem.base_limit(); });
    Discretization alert = drowsy;
    alert.regions = nullptr;
    Solution sleeping(problem.model, drowsy), awake(problem.model, alert);
    const int n_steps = static_cast<int>(problem.parameters.time.end / drowsy.time_step);
    std::vector<SharpBound> figures;
    for (Solution *solution : {&sleeping, &awake}) {
      solution->start_from_initial_data(problem.parameters);
      for (int n = 0; n < n_steps; ++n)
        solution->scheme.step(n * drowsy.time_step);
      const Instant now = solution->scheme.observe(n_steps * drowsy.time_step);
      SharpAccount account;
      account.measure_moment(solution->estimator, *solution->scheme.spline(now));
      account.integrate(solution->estimator, solution->scheme.spline(now), 1);
      figures.push_back(account.conclude());
    }
    const auto largest = [&](const Vector &x) {
      return parallel::max(drowsy.space().whole().largest(x));
    };
    const Vector &u = awake.scheme.displacement();
    EXPECT_LT(largest(combined(1, sleeping.scheme.displacement(), -1, u)), 1e-9 * largest(u))
        << "seed " << seed;
    EXPECT_NEAR(figures[0].displacement / figures[1].displacement, 1, 1e-6) << "seed " << seed;
    n_with_less_work +=
        sleeping.scheme.take_dof_updates() < 0.8 * awake.scheme.take_dof_updates() ? 1 : 0;
  }
  EXPECT_GT(n_with_less_work, n_cases(18) / 2);
}

} // namespace
} // namespace leapwave

#include "problem.h"

#include <leapwave/space/stencil.h>

#include <gtest/gtest.h>

namespace leapwave {
namespace {

double sum_over(const Stencil &stencil, const std::function<double(double)> &function) {
  double sum = 0;
  for (const auto [time, weight] : stencil)
    sum += weight * function(time);
  return sum;
}

TEST(TimeGrid, StaysInsideTheRunAndIsExactForQuintics) {
  const TimeGrid grid{0.1, 1, 2, 4};
  const Weights sixth = composed({1, -2, 1}, composed({1, -2, 1}, {1, -2, 1}));
  for (const double time : {1., 1.1, 1.15, 1.5, 1.9, 2.}) {
    for (const TimeWeight &tap : grid.at(time, sixth))
      EXPECT_TRUE(tap.time >= 1 && tap.time <= 2) << tap.time;
    const auto quintic = [](double t) { return std::pow(t - 0.3, 5); };
    EXPECT_NEAR(sum_over(grid.at(time, {1, 0, 0, 0, 0, 0, 2}), quintic),
                quintic(time - 0.3) + 2 * quintic(time + 0.3), 1e-10);
  }
}

Discretization with_coarse_step(const Problem &problem) {
  return problem.discretize([&](const StepLimits &) { return 0.9 * problem.base_limit(); });
}

TEST(Order4Parallel, WithoutLocalStepsIsTheModifiedEquation) {
  const Problem problem({"Geometry/Cells=5, 4", "Discretization/Degree=3",
                         "Equation/Wave speed=1 + x*y", "Local time stepping/Form=off"});
  const Discretization discretization = with_coarse_step(problem);
  const Operator &op = *discretization.op;
  const Vector u = zero_on_boundary(op.space(), sample(op.space(), rough));
  Solution solution(problem.shot, problem.setup.step_operators(discretization));
  solution.integrator.start(0, synchronized(u, op.space().zeros()));
  const Vector wanted =
      combined(-1, op.apply(u), std::pow(discretization.time_step, 2) / 12, op.apply(op.apply(u)));
  const NodalRule rule(op);
  EXPECT_LT(rule.norm(combined(1, solution.integrator.observe(0).acceleration, -1, wanted)),
            1e-13 * rule.norm(wanted));
}

TEST(Order4Parallel, TheSplineHasTheSchemesOwnTimeDifferences) {
  const Problem problem({"Geometry/Cells=8",
                         "Mesh change/Level=2*(abs(x - 0.4) < 0.1 && abs(y - 0.5) < 0.1)",
                         "Equation/Source=sin(x + 9*t*y)", "Time/End=10"});
  const Discretization discretization = with_coarse_step(problem);
  ASSERT_EQ(discretization.highest_level, 2);
  const Space &space = discretization.space();
  const double step = discretization.time_step;
  Solution solution(problem.shot, problem.setup.step_operators(discretization));
  TimeIntegrator &integrator = solution.integrator;
  integrator.start(1, synchronized(sample(space, rough), sample(space, rough)));

  // U − 13/240 δ⁴U − δ⁶U/480, from seven steps.
  const Weights fourth = composed({0, 1, -2, 1, 0}, {1, -2, 1}),
                sixth = composed({1, -4, 6, -4, 1}, {1, -2, 1});
  Vector miss = space.zeros();
  for (int n = 0; n < 7; ++n) {
    mix((n == 3 ? 1 : 0) - 13. / 240 * fourth[n] - sixth[n] / 480, integrator.displacement(), 1,
        miss);
    if (n == 3) {
      const StepSolution now = integrator.observe(1 + n * step);
      mix(-1, integrator.spline(now)->value(step).x.formed(), 1, miss);
    }
    integrator.step(1 + n * step);
  }
  EXPECT_LT(NodalRule(*discretization.op).norm(miss), 1e-12);
}

TEST(Order4Parallel, ASynchronizedStateGivesBackTheSameStep) {
  const Problem problem({"Geometry/Cells=12", "Boundary/Absorbing=xmax, ymin",
                         "Boundary/Sponge width=0.2", "Boundary/Dirichlet value=sin(5*t + x)"});
  const Discretization discretization = with_coarse_step(problem);
  const Space &space = discretization.space();
  Solution first(problem.shot, problem.setup.step_operators(discretization)),
      second(problem.shot, problem.setup.step_operators(discretization));
  first.integrator.start(0.3, synchronized(sample(space, rough), sample(space, rough)), 0);
  first.integrator.step(0.3);
  const double time = 0.3 + discretization.time_step;
  second.integrator.start(time,
                          first.integrator.synchronized_state(first.integrator.observe(time)));
  first.integrator.step(time);
  second.integrator.step(time);
  EXPECT_LT(
      NodalRule(*discretization.op)
          .norm(combined(1, first.integrator.displacement(), -1, second.integrator.displacement())),
      1e-7);
}

} // namespace
} // namespace leapwave

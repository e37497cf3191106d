#include "problem.h"

#include <leapwave/adaptation/noise_filter.h>

#include <gtest/gtest.h>

namespace leapwave {
namespace {

/// On equal linear cells the sines are exact modes, and the last is the fastest.
class NoiseFilterParallel : public testing::Test {
protected:
  Vector mode(int number) const {
    return sample(space, [&](const Point &p) { return std::sin(number * M_PI * p[0]); });
  }

  /// What is left of a mode that stands in the displacement and of one that is in the velocity.
  std::array<double, 2> kept(int number, double allowance) const {
    const Vector x = zero_on_boundary(space, mode(number));
    Solution solution(problem.shot, problem.setup.step_operators(discretization));
    solution.integrator.start(0, synchronized(x, x));
    const State clean = without_noise(solution.integrator, solution.integrator.observe(0),
                                      discretization.time_step, allowance);
    EXPECT_EQ(solution.integrator.displacement(), x);
    const NodalRule rule(solution.op());
    return {rule.norm(clean[field::displacement]) / rule.norm(x),
            rule.norm(clean[field::velocity]) / rule.norm(x)};
  }

  const Problem problem{{"Dimension=1", "Discretization/Degree=1", "Geometry/Cells=200"}};
  const Discretization discretization =
      problem.discretize([](const StepLimits &limits) { return limits.automatic_step(HUGE_VAL); });
  const Space &space = discretization.space();
};

TEST_F(NoiseFilterParallel, KeepsAResolvedWave) {
  for (const double share : kept(4, HUGE_VAL))
    EXPECT_NEAR(share, 1, 1e-6);
}

TEST_F(NoiseFilterParallel, RemovesWavesOnTheScaleOfTheNodes) {
  for (const int number : {150, 180, 199})
    for (const double share : kept(number, HUGE_VAL))
      EXPECT_LT(share, 0.05) << number;
}

TEST_F(NoiseFilterParallel, DoesNothingBeyondItsAllowance) {
  for (const double share : kept(180, 1))
    EXPECT_NEAR(share, 1, 1e-12);
}

} // namespace
} // namespace leapwave

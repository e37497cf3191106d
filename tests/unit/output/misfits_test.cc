#include <gtest/gtest.h>
#include <leapwave/output/misfits.h>

#include <cmath>

namespace leapwave::output {
namespace {

Traces sines(int n_steps, const std::vector<double> &amplitudes) {
  Traces traces{"", amplitudes.size() + 1, {}};
  for (int step = 0; step <= n_steps; ++step) {
    const double time = 10. * step / n_steps;
    traces.values.push_back(time);
    for (const double amplitude : amplitudes)
      traces.values.push_back(amplitude * std::sin(time));
  }
  return traces;
}

TEST(Misfits, AreRelativeDownToAHundredthOfTheLargestTrace) {
  for (const double unit : {1., 1e-200, 1e200}) {
    const std::vector<double> found = misfits(sines(50, {1.1 * unit, 0.12 * unit, 1e-3 * unit, 0}),
                                              sines(50, {unit, 0.1 * unit, 0, 0}));
    ASSERT_EQ(found.size(), 4);
    EXPECT_NEAR(found[0], 0.1, 1e-12);
    EXPECT_NEAR(found[1], 0.2, 1e-12);
    EXPECT_NEAR(found[2], 0.1, 1e-12);
    EXPECT_EQ(found[3], 0);
  }
}

TEST(Misfits, DoNotComeFromInterpolating) {
  const Traces fine = sines(77, {1});
  EXPECT_LT(misfits(sines(40, {1}).at_times_of(fine), fine)[0], 1e-7);
}

} // namespace
} // namespace leapwave::output

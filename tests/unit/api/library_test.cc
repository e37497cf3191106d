#include "output/scratch.h"

#include <leapwave/leapwave.h>

#include <cmath>

namespace leapwave {
namespace {

class LibraryParallel : public SharedScratch {
protected:
  static double wave(const Point &p, double t) {
    return std::sin(M_PI * p[0]) * std::cos(2 * M_PI * t);
  }

  Case string() const {
    Case problem;
    problem.quiet()
        .set("Dimension", 1)
        .set("Discretization/Degree", 4)
        .set("Time/Step", 0.002)
        .set("Output/Snapshots", 0)
        .set("Output directory", directory.string())
        .set("equation/wave speed", [](const Point &, double) { return 2; })
        .set("Equation/Initial displacement", wave);
    return problem;
  }
};

TEST_F(LibraryParallel, AWatcherSeesEveryStep) {
  long n_calls = 0;
  const auto watcher = [&](const StepView &step) {
    EXPECT_EQ(step.step(), n_calls++);
    EXPECT_NEAR(step.displacement_at({0.3}), wave({0.3}, step.time()), 1e-4);
    EXPECT_NEAR(step.velocity_at({0.5}), -2 * M_PI * std::sin(2 * M_PI * step.time()), 1e-3);
    EXPECT_NEAR(step.energy(), M_PI * M_PI, 1e-3);
  };
  EXPECT_EQ(string().watch(watcher).run().steps, 500);
  EXPECT_EQ(n_calls, 501);
}

TEST_F(LibraryParallel, AMarkingRuleDecidesTheMesh) {
  const Summary summary = string()
                              .mark([](const CellView &cell) {
                                return cell.time < 0.5 && cell.centre[0] < 0.5 ? 2 : 0;
                              })
                              .run();
  EXPECT_EQ(summary.dofs.max, (4 * 4 + 2 + 3) * 4 + 1);
  EXPECT_EQ(summary.mesh_changes, 1);
}

TEST_F(LibraryParallel, ARunCanBeExtended) {
  const Summary whole = string().set("Error estimation/Stride", 1).run();
  Case halves = string().set("Error estimation/Stride", 1);
  halves.set("Time/End", 0.5).run();
  const Summary resumed = halves.set("Time/End", 1).resume();
  EXPECT_EQ(resumed.resumed_from, 0.5);
  EXPECT_NEAR(resumed.sharp->displacement / whole.sharp->displacement, 1, 1e-6);
}

TEST_F(LibraryParallel, AWatcherThatThrowsOnOneRankEndsTheRunOnAll) {
  const auto watcher = [](const StepView &step) {
    if (step.step() == 3 && parallel::rank() == parallel::n_ranks() - 1)
      throw std::logic_error("enough");
  };
  EXPECT_MENTIONS(message_of<std::exception>([&] { string().watch(watcher).run(); }), "enough");
}

TEST_F(LibraryParallel, MistakesAreNamed) {
  EXPECT_MENTIONS(message_of<InputError>([&] { string().set("Time/End", wave); }),
                  "takes no function");
  const auto fails_later = [](const Point &p, double t) { return t > 0.1 && p[0] > 0.9 ? NAN : 0; };
  EXPECT_MENTIONS(message_of<RunError>([&] { string().set("Equation/Source", fails_later).run(); }),
                  "Equation/Source");
}

} // namespace
} // namespace leapwave

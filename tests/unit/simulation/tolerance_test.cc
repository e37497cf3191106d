#include "output/scratch.h"
#include "problem.h"

#include <leapwave/simulation/strategies.h>

namespace leapwave {
namespace {

using ToleranceParallel = SharedScratch;

TEST_F(ToleranceParallel, ARunThatForesawTooMuchEnergyStartsAgain) {
  const Problem problem({"Dimension=1", "Equation/Initial displacement=sin(pi*x)",
                         "Mesh change/Strategy=tolerance", "Mesh change/Tolerance=0.01",
                         "Receivers/Positions=0.5", "Output/Snapshots=0",
                         "Output directory=" + directory.string()});
  const double norm = M_PI / std::sqrt(2);
  Console console(true);
  const Hooks none;
  Progress progress(problem.parameters);
  Recorder recorder(problem.model, console, std::nullopt, 0);
  progress.origin = recorder.mark().of_files;
  progress.control.expected_norm = 10 * norm;
  TimeLoop loop(nullptr, problem.parameters, progress, recorder, console, none);
  meet_tolerance(problem.model, progress, loop, console);
  const Summary summary = recorder.write_summary(progress, "completed");
  EXPECT_GT(summary.repeated_slabs, 0);
  EXPECT_LT(summary.sharp->displacement, 0.01 * norm);
  EXPECT_GT(summary.sharp->displacement, 0.004 * norm);
  // The header, and a row for the start and for each step of the second pass alone.
  EXPECT_EQ(std::ranges::count(get("receivers.csv"), '\n'), summary.steps + 2);
}

} // namespace
} // namespace leapwave

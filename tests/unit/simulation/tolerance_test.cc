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
  leapwave::Run run(problem.domain, console, none);
  run.recorder.emplace(problem.parameters, std::nullopt);
  run.progress.origin = run.recorder->mark();
  run.progress.control.expected_norm = 10 * norm;
  meet_tolerance(run);

  const Summary summary = run.write_summary("completed");
  EXPECT_GT(summary.repeated_slabs, 0);
  EXPECT_LT(summary.sharp->displacement, 0.01 * norm);
  EXPECT_GT(summary.sharp->displacement, 0.004 * norm);
  // The header, and a row for the start and for each step of the second pass alone.
  EXPECT_EQ(std::ranges::count(get("receivers.csv"), '\n'), summary.steps + 2);
}

} // namespace
} // namespace leapwave

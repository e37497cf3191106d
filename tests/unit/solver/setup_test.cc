#include "problem.h"

#include <leapwave/postprocess/traces.h>

#include <leapwave/base/parallel.h>

#include <gtest/gtest.h>

namespace leapwave {
namespace {

std::vector<double> traces_of(Setup &setup, const Shot &shot, const Operator **op = nullptr) {
  TraceRecorder recorder;
  StepCallback watch([&](const Moment &moment) {
    if (op != nullptr)
      *op = &moment.solution.op();
  });
  EXPECT_EQ(setup.solve(PlacedShot(setup, shot), {.observers = {&recorder, &watch}}).status,
            "completed");
  return recorder.steps().values;
}

std::vector<std::string> shot_at(const std::string &place) {
  return {
      "Geometry/Cells=8",           "Discretization/Degree=3",        "Equation/Wave speed=1 + x",
      "Boundary/Default=absorbing", "Boundary/Matched layer cells=2", "Sources/Frequency=3",
      "Sources/Positions=" + place, "Receivers/Positions=0.7, 0.6",   "Time/End=1.2"};
}

void expect_equal(const std::vector<double> &found, const std::vector<double> &wanted) {
  ASSERT_EQ(found.size(), wanted.size());
  for (std::size_t i = 0; i < found.size(); ++i)
    ASSERT_NEAR(found[i], wanted[i], 1e-11) << i;
}

TEST(SetupParallel, SolvesManyShotsWithOneOperator) {
  Problem first(shot_at("0.2, 0.3")), second(shot_at("0.8, 0.1"));
  std::array<const Operator *, 2> used{};
  const std::vector<double> own = traces_of(first.setup, first.parameters.shot, used.data()),
                            other = traces_of(first.setup, second.parameters.shot, &used[1]);
  EXPECT_EQ(used[0], used[1]);
  EXPECT_EQ(own != other, parallel::is_root());
  expect_equal(other, traces_of(second.setup, second.parameters.shot));
  expect_equal(traces_of(first.setup, first.parameters.shot), own);
}

TEST(SetupParallel, RunsOnTheCommunicatorThatItIsGiven) {
  Problem shared(shot_at("0.2, 0.3"));
  const std::vector<double> wanted = parallel::gather(traces_of(shared.setup, shared.setup.design));
  // The ranks make different numbers of calls, so any call on the world would hang.
  leapwave::Setup alone(MPI_COMM_SELF, shared.parameters, import_on_all_ranks(shared.parameters),
                        shared.parameters.shot);
  for (int round = 0; round <= parallel::rank(); ++round)
    expect_equal(traces_of(alone, alone.design), wanted);
}

TEST(SetupParallel, ARunThatForesawTooMuchEnergyStartsAgain) {
  Problem problem({"Dimension=1", "Equation/Initial displacement=sin(pi*x)",
                   "Mesh change/Strategy=tolerance", "Mesh change/Tolerance=0.01",
                   "Receivers/Positions=0.5"});
  const double norm = M_PI / std::sqrt(2);
  TraceRecorder recorder;
  const Summary summary = problem.setup.solve(
      problem.shot,
      {.observers = {&recorder}, .restart = {{{{"control.expected_norm", 10 * norm}}, {}}}});
  EXPECT_GT(summary.repeated_slabs, 0);
  EXPECT_LT(summary.sharp->displacement, 0.01 * norm);
  EXPECT_GT(summary.sharp->displacement, 0.004 * norm);
  // There is a row for the start and for each step of the second pass alone.
  EXPECT_EQ(recorder.steps().n_rows(), parallel::is_root() ? summary.steps + 1 : 0);
}

} // namespace
} // namespace leapwave

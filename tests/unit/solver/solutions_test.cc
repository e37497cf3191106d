// Transfers and checkpoints take any fields, and any number of solutions.

#include "output/scratch.h"
#include "problem.h"

#include <leapwave/estimation/formula_quadrature.h>
#include <leapwave/postprocess/result_files.h>
#include <leapwave/solver/state_transfer.h>
#include <leapwave/solver/strategies.h>

namespace leapwave {
namespace {

using SolutionsParallel = SharedScratch;

TEST_F(SolutionsParallel, AFieldThatJumpsBetweenCellsSurvivesAMeshChange) {
  const Problem problem({"Geometry/Cells=4", "Mesh change/Level=2*(abs(x - 0.25 - t/2) < 0.25)"});
  const auto step_and_ramp = [](const Space &space) {
    Field field{"memory", {{}, {}}, Field::Place::cell_points};
    std::array<Point, 9> nodes;
    for (const Cell &cell : space.mesh().cells()) {
      space.geometry().map(cell, lobatto(3).points, nodes.data());
      for (const Point &node : nodes) {
        field.components[0].push_back(nodes[4][1] < 0.5 ? node[0] : -3);
        field.components[1].push_back(node[0] * node[1]);
      }
    }
    State state;
    state.add(field::displacement, sample(space, [](const Point &p) { return p[1] * p[1]; }))
        .add(field);
    return state;
  };
  const Space before(problem.mesh(0), problem.setup.medium, 2);
  const State old = step_and_ramp(before);
  std::vector<CellwiseFunctions> transferred{{2, old.to_cells(before)}};
  const Space after(std::make_shared<Mesh>(before.mesh(), problem.plan(1), transferred),
                    problem.setup.medium, 2);
  const CellData found = old.from_cells(after, transferred[0].data).to_cells(after),
                 wanted = step_and_ramp(after).to_cells(after);
  ASSERT_EQ(found.values_per_cell, 27);
  for (std::size_t i = 0; i < wanted.values.size(); ++i)
    EXPECT_NEAR(found.values[i], wanted.values[i], 1e-13);
}

TEST_F(SolutionsParallel, ASecondOneGoesThroughStepsAMeshChangeAndACheckpoint) {
  Problem problem({"Error estimation/Companion=2", "Geometry/Cells=6",
                   "Mesh change/Level=abs(x - 0.3 - 4*t) < 0.2", "Time/Step=0.002",
                   "Equation/Initial displacement=sin(pi*x)*sin(pi*y)",
                   "Equation/Exact displacement=sin(pi*x)*sin(pi*y)*cos(sqrt(2)*pi*t)"});

  Clock clock{.end = 1};
  clock.use(0.002);
  const auto advance = [&](Solutions &solutions) {
    for (int step = 0; step < 50; ++step, ++clock.step)
      solutions.step(clock.time());
  };

  const std::shared_ptr<Solutions> first = problem.setup.start(problem.shot, false);
  advance(*first);
  const MeshPlan plan = problem.plan(clock.time());
  StateTransfer state_transfer(*first, clock.time(), &plan);
  const std::shared_ptr<Solutions> second = state_transfer.finish(
      problem.setup.discretize(state_transfer.mesh(), 2, [](const StepLimits &) { return 0.002; }));
  std::filesystem::create_directories(directory);
  store(*second, {}, directory);
  const std::shared_ptr<Solutions> third =
      restore(problem.shot, *read_checkpoint(directory, {}), clock);
  advance(*third);

  std::vector<double> errors;
  for (const Solution &solution : *third)
    errors.push_back(distance_to(solution.space(), solution.integrator.displacement(),
                                 *problem.parameters.shot.exact_displacement, clock.time(), true)
                         .energy);
  ASSERT_EQ(errors.size(), 2);
  EXPECT_LT(errors[0], 0.02);
  EXPECT_LT(errors[1], errors[0] / 200);
}

} // namespace
} // namespace leapwave

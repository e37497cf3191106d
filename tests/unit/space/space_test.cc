#include "problem.h"

#include <leapwave/base/parallel.h>

#include <gtest/gtest.h>

#include <numeric>

namespace leapwave {
namespace {

TEST(SpaceParallel, TheCellMassAddsUpToTheVolume) {
  const Problem problem({"Geometry/Upper corner=2, 3", "Mesh change/Level=2*(x + y < 1)"});
  const Vector mass = Operator(problem.mesh(), problem.setup.medium, 3).cell_mass();
  EXPECT_NEAR(parallel::sum(std::reduce(mass.begin(), mass.end())), 6, 1e-12);
}

TEST(SpaceParallel, MostRimNodesOfARefinedMeshLieSideBySide) {
  for (const char *speed : {"1", "1 + x"}) {
    const Problem problem({"Geometry/Cells=128", concat("Equation/Wave speed=", speed)});
    const Space space(problem.mesh(), problem.setup.medium, 4);
    double n_joint = 0, n_points = 0;
    for (const kernel::Batch &batch : space.layout().batches) {
      n_joint += batch.n_joint_points;
      n_points += 16 * batch.width;
    }
    EXPECT_GT(parallel::sum(n_joint) / parallel::sum(n_points), 0.5) << speed;
    EXPECT_LT(parallel::sum(space.n_slots()), 1.02 * static_cast<double>(space.n_dofs())) << speed;
  }
}

} // namespace
} // namespace leapwave

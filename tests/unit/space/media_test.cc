#include "problem.h"

#include <gtest/gtest.h>

#include <leapwave/base/parallel.h>
#include <numbers>

namespace leapwave {
namespace {

/// ∫ w f by the lumped mass.
double integral(const Problem &problem, const std::function<double(const Point &)> &function) {
  const Operator op = problem.op();
  const Vector masses = op.cell_mass(), values = sample(op.space(), function);
  return parallel::sum(std::inner_product(masses.begin(), masses.end(), values.begin(), 0.));
}

TEST(AveragesParallel, KeepTheMomentsOfAJumpInsideCells) {
  for (const int dimension : {1, 2, 3}) {
    const Problem problem({concat("Dimension=", dimension), "Geometry/Cells=3",
                           "Discretization/Degree=3", "Equation/Density=if(x < 0.41, 1, 1.5)"});
    EXPECT_NEAR(integral(problem, [](const Point &p) { return p[0] * p[0]; }),
                0.5 - std::pow(0.41, 3) / 6, 1e-7)
        << dimension;
  }
}

TEST(AveragesParallel, FindTheVolumeOfABall) {
  for (const int dimension : {2, 3}) {
    const Problem problem({concat("Dimension=", dimension), "Geometry/Cells=7",
                           "Discretization/Degree=3",
                           concat("Equation/Density=1 + ((x-0.5)^2 + (y-0.45)^2",
                                  dimension == 3 ? " + (z-0.5)^2" : "", " < 0.09)/2")});
    const double volume = std::numbers::pi * (dimension == 2 ? 0.09 : 0.036);
    // The jump is found along a few lines through each cell, and the caps of the ball that lie
    // between them are lost or counted in full. In 3D that comes to 0.2% of the volume.
    EXPECT_NEAR(2 * (integral(problem, [](const Point &) { return 1; }) - 1) / volume, 1, 2.1e-3);
  }
}

TEST(AveragesParallel, LeaveSmoothMediaAndJumpsOnFacesAlone) {
  const Problem problem(
      {"Geometry/Cells=4", "Equation/Wave speed=if(x < 0.5, 1 + y^2, 3 + abs(sin(9*x*y)))"});
  const Operator op = problem.op();
  EXPECT_TRUE(std::ranges::none_of(
      op.space().media(), [](const CellMedium &medium) { return medium.averages != nullptr; }));
}

TEST(StepLimitsParallel, HoldInRoughMedia) {
  Dice dice(3);
  for (int i = 0; i < n_cases(12); ++i) {
    const Problem problem({concat("Dimension=", dice.from_to(1, 2)), "Geometry/Cells=3",
                           concat("Discretization/Degree=", dice.from_to(2, 6)),
                           concat("Equation/Physics=", i % 3 == 0 ? "shear" : "acoustic"),
                           concat("Equation/Sampling=", dice.one_of({"nodes", "average"})),
                           concat("Equation/Wave speed=2 + sin(", dice.between(15, 40), "*x)"),
                           "Boundary/Default=neumann"});
    const Operator op = problem.op();
    const double eigenvalue = by_power_iteration(op, sample(op.space(), rough), 100);
    EXPECT_LE(problem.base_limit(), std::sqrt(12 / eigenvalue) * 1.001) << i;
  }
}

int widest_patch(const Space &space) {
  int width = 0;
  for (const kernel::Batch &batch : space.layout().batches)
    width = std::max<int>(width, batch.width);
  return static_cast<int>(parallel::max(width));
}

TEST(PatchesParallel, FormInAnyBoxAndWithAnyAcousticSpeed) {
  for (const auto &[dimension, cells] : {std::pair{1, "101"}, {2, "23, 19"}, {3, "9, 11, 13"}}) {
    const Problem problem({concat("Dimension=", dimension), concat("Geometry/Cells=", cells),
                           "Equation/Physics=acoustic", "Equation/Wave speed=1 + x",
                           "Boundary/Default=neumann", "Mesh change/Level=x > 0.9"});
    const Operator op = problem.op();
    const Space &space = op.space();
    EXPECT_EQ(widest_patch(space), 4);

    // With w = 1/(1 + x)² and κ = 1.
    const Vector x = sample(space, [](const Point &p) { return std::pow(1 + p[0], 2); });
    const Norms norms(space);
    EXPECT_NEAR(std::pow(norms.norm(Norm::l2, x), 2), 7. / 3, 1e-12);
    EXPECT_NEAR(std::pow(norms.norm(Norm::energy, x), 2), 28. / 3, 1e-11);
    Vector load;
    op.stiffness(x, load);
    EXPECT_NEAR(space.dot(load, x), 28. / 3, 1e-9);
  }
}

} // namespace
} // namespace leapwave

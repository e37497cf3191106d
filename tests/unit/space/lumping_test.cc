#include "problem.h"

#include <leapwave/base/parallel.h>

#include <gtest/gtest.h>

namespace leapwave {
namespace {

/// A plane of random direction, on which the density jumps, cuts through a refined block.
std::vector<std::string> random_jump(Dice &dice, int dimension) {
  const std::string side =
      concat("y > ", dice.between(0.3, 0.6), " + (", dice.between(-1, 1), ")*(x - 0.5)",
             dimension == 3 ? concat(" + (", dice.between(-1, 1), ")*(z - 0.5)") : "");
  const double ratio = std::pow(10, dice.between(-3, 3));
  std::vector<std::string> settings{
      concat("Dimension=", dimension),
      concat("Geometry/Cells=", dimension == 2 ? 5 : 3),
      concat("Discretization/Degree=", dice.from_to(2, dimension == 2 ? 6 : 4)),
      "Boundary/Default=neumann",
      "Time/Order=2",
      concat("Equation/Sampling=", dice.one_of({"nodes", "average"})),
      concat("Equation/Density=if(", side, ", ", ratio, ", 1)"),
      concat("Mesh change/Level=abs(x - 0.5) < 0.15 && abs(y - 0.5) < 0.15",
             dimension == 3 ? " && abs(z - 0.5) < 0.15" : "")};
  const std::string physics = dice.one_of({"shear", "acoustic", "elastic"});
  settings.push_back("Equation/Physics=" + physics);
  if (physics == "elastic")
    settings.emplace_back("Equation/Shear speed=0.5");
  return settings;
}

TEST(LumpingParallel, KeepsTheMassAndTheCellsLimitsUnderAnyJump) {
  for (int seed = 0; seed < n_cases(48); ++seed) {
    Dice dice(seed);
    const Problem problem(random_jump(dice, seed % 6 == 0 ? 3 : 2));
    const std::shared_ptr<const Mesh> mesh = problem.mesh();
    const Operator op(mesh, problem.setup.medium, problem.parameters.degree);
    const Space &space = op.space();
    Vector masses = op.cell_mass();
    const Vector ones = sample(space, [](const Point &) { return 1; });
    const double whole =
        parallel::sum(vector_loops().dot(ones.size(), nullptr, masses.data(), ones.data()));
    op.lump(masses);
    EXPECT_NEAR(space.dot(masses, ones) / whole, 1, 1e-12) << "seed " << seed;
    EXPECT_GE(std::ranges::min(op.inverse_mass()), 0) << "seed " << seed;

    const std::vector<double> limits =
        Operator::step_limits(NumberedMesh(mesh, space.medium(), space.degree()));
    const double limit = parallel::min(limits.empty() ? HUGE_VAL : std::ranges::min(limits));
    EXPECT_LE(limit, 1.001 * 2 / std::sqrt(by_power_iteration(op, sample(space, rough), 150)))
        << "seed " << seed;
  }
}

TEST(LumpingParallel, LeavesSmoothDensitiesAndJumpsOnCoarseFacesAlone) {
  for (const int dimension : {2, 3})
    for (const int degree : {2, 3, 6})
      for (const char *density :
           {"1 + x*y + sin(3*y)/2", "if(y > 0.5, 1000, 1)*if(x > 0.5, 30, 1)"}) {
        const Problem problem({concat("Dimension=", dimension), "Geometry/Cells=2",
                               concat("Discretization/Degree=", degree),
                               concat("Equation/Density=", density),
                               "Mesh change/Level=x < 0.5 || y < 0.5"});
        const Operator op = problem.op();
        Vector plain = op.cell_mass(), lumped = plain;
        op.space().assemble(plain);
        op.lump(lumped);
        EXPECT_TRUE(plain == lumped) << dimension << "D, degree " << degree << ", " << density;
      }
}

} // namespace
} // namespace leapwave

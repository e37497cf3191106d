#include "problem.h"

#include <leapwave/adaptation/remesh_cost.h>
#include <leapwave/adaptation/size_field.h>
#include <leapwave/adaptation/source_size_field.h>

#include <gtest/gtest.h>

namespace leapwave {
namespace {

RemeshCostModel band_that_grows_by(double rate) {
  return {.n_cells = [rate](double span) { return 1000 + rate * span; },
          .remaining = 100,
          .longest = 100,
          .step = 1e-3,
          .change_cost = 500,
          .most_cells = HUGE_VAL};
}

TEST(Horizon, AMeshThatNeedNotGrowStays) {
  EXPECT_EQ(best_horizon(band_that_grows_by(0)), 100);
}

TEST(Horizon, IsNearTheLeastCost) {
  for (const double rate : {1e2, 1e3, 1e4}) {
    const auto cost = [&](double span) {
      return (1000 + rate * span / 2) / 1e-3 + (1000 + rate * span) * 500 / span;
    };
    const double best = std::sqrt(2 * 1000 * 500 * 1e-3 / rate);
    EXPECT_LT(cost(best_horizon(band_that_grows_by(rate))), 1.15 * cost(best)) << rate;
  }
}

TEST(Horizon, KeepsToTheMemoryAndToTheLongest) {
  RemeshCostModel model = band_that_grows_by(10);
  model.most_cells = 1010;
  EXPECT_LE(model.n_cells(best_horizon(model)), 1010);
  model = band_that_grows_by(0);
  model.longest = 30;
  EXPECT_EQ(best_horizon(model), 25);
}

MeshPlan plan_for_beacon(const Problem &problem, const SizeRegion &region, double span) {
  return plan_for(problem.setup.base, problem.setup.medium, problem.shot.adaptation,
                  {.regions = {region}}, 0, span);
}

TEST(DemandsParallel, ASampleCountsTheCells) {
  for (const int dimension : {1, 2, 3}) {
    const Problem problem({concat("Dimension=", dimension), "Geometry/Cells=4"});
    const Point place{0.3, dimension > 1 ? 0.4 : 0, dimension > 2 ? 0.6 : 0};
    const SizeRegion region{{place, place}, dimension == 3 ? 0.03 : 0.003, 1};
    const double expected = expected_cells(problem.setup.base, problem.setup.medium,
                                           problem.shot.adaptation, {.regions = {region}}, 0, 0.3);
    // The balance of levels adds a few.
    EXPECT_NEAR(expected / plan_for_beacon(problem, region, 0.3).n_global_cells(), 1, 0.15);
  }
}

TEST(SizeField, AWaveAsksForNothingBehindItUnlessAWallTurnsIt) {
  const Problem problem({"Dimension=1", "Geometry/Cells=8"});
  const auto level_at = [&](double start, double x) {
    const SizeRegion region{{{start}, {start}}, 1e-3, 1, false, {{1, 0, 0}, 1}};
    const MeshPlan plan = plan_for_beacon(problem, region, 0.3);
    for (const Cell &cell : plan.cells())
      if (problem.setup.geometry().bounding_box(cell).upper[0] > x)
        return cell.level - problem.setup.base.level();
    return -1;
  };
  EXPECT_EQ(level_at(0.5, 0.75), 7);
  EXPECT_LE(level_at(0.5, 0.3), 1);
  EXPECT_EQ(level_at(0.95, 0.76), 7);
}

std::vector<Corner> corners_of(int dimension, const std::string &generator,
                               const std::string &arguments, const std::string &boundary) {
  const Problem problem({concat("Dimension=", dimension), "Geometry/Shape=generator",
                         "Geometry/Generator=" + generator,
                         "Geometry/Generator arguments=" + arguments,
                         "Boundary/Default=" + boundary});
  return singular_corners(problem.setup.base, problem.setup.medium);
}

TEST(Corners, AreTheReentrantOnesWithTheirExponents) {
  for (const int dimension : {2, 3}) {
    const std::vector<Corner> corners =
        corners_of(dimension, "hyper_L", "-1 : 1 : false", "neumann");
    EXPECT_EQ(corners.size(), dimension == 2 ? 1U : 3U);
    for (const Corner &corner : corners)
      EXPECT_NEAR(corner.exponent, 2. / 3, 1e-12);
    EXPECT_TRUE(corners_of(dimension, "hyper_L", "-1 : 1 : false", "absorbing").empty());
    EXPECT_TRUE(corners_of(dimension, "hyper_cube", "-1 : 1 : false", "dirichlet").empty());
  }
  EXPECT_TRUE(corners_of(2, "hyper_shell", "0, 0 : 0.5 : 1 : 8 : false", "dirichlet").empty());
}

TEST(HeadingParallel, APlaneWaveHasOneAndAStandingWaveNone) {
  const Problem problem({"Dimension=2", "Geometry/Cells=8", "Geometry/Upper corner=1, 2",
                         "Discretization/Degree=5", "Boundary/Default=neumann",
                         "Equation/Wave speed=3"});
  const Operator op = problem.op();
  const Space &space = op.space();
  const auto phase = [](const Point &p) { return 6 * p[0] - 8 * p[1]; };
  const Vector u = sample(space, [&](const Point &p) { return std::sin(phase(p)); });
  const Vector v = sample(space, [&](const Point &p) { return -30 * std::cos(phase(p)); });
  const Norms norms(space);
  std::vector<double> energies = norms.squares(Norm::energy, u);
  const std::vector<double> kinetic = norms.squares(Norm::l2, v);
  std::ranges::transform(energies, kinetic, energies.begin(), std::plus());

  for (const EnergyFlux &flow : energy_fluxes(space, u, v, energies)) {
    const Point heading = flow.heading().value_or(Point{});
    EXPECT_NEAR(heading[0], 0.6, 1e-3);
    EXPECT_NEAR(heading[1], -0.8, 1e-3);
  }
  for (const EnergyFlux &flow : energy_fluxes(space, u, Vector(u.size()), energies))
    EXPECT_FALSE(flow.heading());
}

} // namespace
} // namespace leapwave

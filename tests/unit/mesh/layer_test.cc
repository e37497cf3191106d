#include "problem.h"

#include <leapwave/import/coarse_mesh.h>
#include <leapwave/problem/limits.h>
#include <leapwave/space/norms.h>

#include <gtest/gtest.h>

#include <numeric>

namespace leapwave {
namespace {

double volume_of(const Space &space, bool with_layer) {
  const Norms norms(space);
  const Vector one = sample(space, [](const Point &) { return 1; });
  return std::pow(with_layer ? norms.norm(Norm::l2, one) : norms.whole_norm(Norm::l2, one), 2);
}

TEST(SplitTreesParallel, KeepTheDomainAndItsNodes) {
  for (const int dimension : {2, 3}) {
    const std::vector<std::string> ball{
        concat("Dimension=", dimension), "Geometry/Shape=generator",
        "Geometry/Generator=hyper_ball",
        concat("Geometry/Generator arguments=0, 0", dimension == 3 ? ", 0" : "", " : 1 : false")};
    CoarseMesh given = make_coarse_mesh(default_parameters(ball).for_import());
    given.base_level = 2;
    const Problem whole(ball, given), split(ball, with_split_trees(given));
    const Operator before = whole.op(), after = split.op();
    EXPECT_EQ(after.space().n_dofs(), before.space().n_dofs());
    EXPECT_EQ(after.space().geometry().n_trees(), given.n_cells() << dimension);
    EXPECT_NEAR(volume_of(after.space(), true), volume_of(before.space(), true), 1e-12);
  }
}

TEST(MatchedLayerParallel, AddsItsCellsBeyondTheOpenSidesOfAnyBox) {
  Dice dice(17);
  for (int i = 0; i < n_cases(12); ++i) {
    const int dimension = dice.from_to(1, 3), n_cells = dice.from_to(1, 4),
              n_added = dice.from_to(1, 4);
    std::string open = "0";
    double volume = 1, n_dofs = 1;
    for (int d = 0; d < dimension; ++d) {
      int length = n_cells;
      for (const int side : {2 * d, 2 * d + 1})
        if (side == 0 || dice.from_to(0, 1) == 1) {
          open += concat(", ", side);
          length += n_added;
        }
      volume *= 1. * length / n_cells;
      n_dofs *= 2 * length + 1;
    }
    const Problem problem({concat("Dimension=", dimension), concat("Geometry/Cells=", n_cells),
                           "Boundary/Default=neumann", "Boundary/Absorbing=" + open,
                           concat("Boundary/Matched layer cells=", n_added)});
    const Operator op = problem.op();
    EXPECT_EQ(op.space().n_dofs(), n_dofs) << open;
    EXPECT_NEAR(volume_of(op.space(), true), volume, 1e-10) << open;
    EXPECT_NEAR(volume_of(op.space(), false), 1, 1e-10) << open;
    EXPECT_FALSE(problem.setup.medium.has(BoundaryKind::absorbing));
  }
}

TEST(Attenuation, HoldsQAndTheSpeedAtTheReferenceFrequency) {
  const Attenuation law(7);
  Dice dice(3);
  for (int i = 0; i < n_cases(200); ++i) {
    const double loss = std::pow(10, dice.between(-6, 0)) / limits::least_quality;
    const Attenuation::Fit fit = law.at(loss);
    EXPECT_GT(std::ranges::min(fit.shares), 0);
    EXPECT_LT(std::reduce(fit.shares.begin(), fit.shares.end()), 1);
    EXPECT_LT(law.worst_error(loss), loss < 0.1 ? 0.05 : 0.08);
    const std::complex<double> slowness =
        1. / (fit.speed_factor * std::sqrt(law.modulus(fit, law.reference_omega())));
    EXPECT_NEAR(slowness.real(), 1, 1e-6);
  }
}

} // namespace
} // namespace leapwave

// What deal.II does for a mesh: its frames and order, its passes, and its SolutionTransfer.

#include "problem.h"

#include <leapwave/base/parallel.h>

#include <leapwave/space/mesh_pair.h>

#include <gtest/gtest.h>

#include <numeric>

namespace leapwave {
namespace {

std::vector<std::string> generated(int dimension, const std::string &name,
                                   const std::string &arguments) {
  return {concat("Dimension=", dimension), "Geometry/Shape=generator", "Geometry/Generator=" + name,
          "Geometry/Generator arguments=" + arguments, "Boundary/Default=neumann"};
}

/// A ring of cubes whose ends are glued after a quarter turn, so that its edges have no direction
/// on which all cells agree. `dice` turns each cube's numbering.
CoarseMesh twisted_ring(Dice &dice) {
  constexpr int n = 8;
  CoarseMesh mesh;
  mesh.dimension = 3;
  for (int i = 0; i < 4 * n; ++i) {
    const int section = i / 4;
    const double around = 2 * M_PI * section / n, spin = M_PI / 2 * (i % 4 + 1. * section / n);
    const double radius = 3 + std::cos(spin);
    mesh.vertices.push_back(
        {radius * std::cos(around), radius * std::sin(around), -std::sin(spin)});
  }
  for (int cell = 0; cell < n; ++cell) {
    const CubeRotation turn =
        std::array{CubeRotation(), CubeRotation{0, {1, 2, 0}}, CubeRotation{1, {1, 0, 2}},
                   CubeRotation{3, {0, 1, 2}}}[dice.from_to(0, 3)];
    for (int corner = 0; corner < 8; ++corner) {
      const int old = turn.point(corner, 2, 3), section = cell + (old >> 2);
      mesh.cell_vertices.push_back(section % n * 4 +
                                   (std::array{0, 1, 3, 2}[old & 3] + section / n) % 4);
    }
    for (int face = 0; face < 6; ++face)
      mesh.boundaries.of_entity.push_back(turn.face(face) < 4 ? 0 : -1);
  }
  mesh.boundaries.names = {{"0", {0}}};
  mesh.materials = {std::vector<int>(n), {{"0", {0}}}};
  return mesh;
}

TEST(TriangulationParallel, NodesAgreeRoundATwistedRing) {
  for (int seed = 0; seed < n_cases(4); ++seed) {
    Dice dice(seed);
    const Problem problem({"Dimension=3", "Discretization/Degree=4", "Boundary/Default=neumann",
                           "Mesh change/Level=2*(y > 0 && x > 2.5 && z > 0) + (y > 0)"},
                          twisted_ring(dice));
    const Operator op = problem.op();
    // x is in the space only if all cells round a node put it at the same place.
    const Vector x = sample(op.space(), [](const Point &p) { return p[0]; });
    const Vector one = sample(op.space(), [](const Point &) { return 1; });
    const Norms norms(op.space());
    EXPECT_NEAR(norms.norm(Norm::energy, x) / norms.norm(Norm::l2, one), 1, 1e-11) << seed;
  }
}

TEST(TriangulationParallel, ATranslatedCellLiesWhereItDid) {
  for (int seed = 0; seed < n_cases(4); ++seed) {
    Dice dice(seed);
    CoarseMesh imported = twisted_ring(dice);
    if (seed % 2 == 1) { // Without its last cell the ring is open, and deal.II turns the others.
      imported.cell_vertices.resize(imported.cell_vertices.size() - 8);
      imported.materials.of_entity.pop_back();
      imported.boundaries.of_entity.resize(imported.boundaries.of_entity.size() - 6);
      const auto is_at_an_end = [&](int cell, int face) {
        const int section = cell == 0 ? 0 : 7;
        return std::ranges::all_of(points_on_face(3, 2, face), [&](int corner) {
          return imported.cell_vertices[8 * cell + corner] / 4 == section;
        });
      };
      for (const int cell : {0, 6})
        for (int face = 0; face < 6; ++face)
          if (is_at_an_end(cell, face))
            imported.boundaries.of_entity[6 * cell + face] = 0;
    }
    const BaseMesh base(imported);
    const Geometry given(imported);
    using Direction = TreeTranslation::Direction;
    const TreeTranslation out(base.origins(), 3, Direction::to_imported),
        in(base.origins(), 3, Direction::from_imported);
    EXPECT_FALSE(out.changes_nothing());
    for (int tree = 0; tree < imported.n_cells(); ++tree) {
      const Cell cell = Cell{tree}.child(dice.from_to(0, 7)).child(dice.from_to(0, 7));
      EXPECT_EQ(in(out(cell)), cell);
      std::array<Point, 27> ours, theirs;
      base.geometry().map(cell, lobatto(3).points, ours.data());
      given.map(out(cell), lobatto(3).points, theirs.data());
      std::array<double, 27> values;
      std::ranges::transform(ours, values.begin(), rough);
      out.turn(cell, 3, values);
      for (int node = 0; node < 27; ++node)
        EXPECT_NEAR(values[node], rough(theirs[node]), 1e-10);
    }
  }
}

/// The largest difference between what SolutionTransfer carried and the plain interpolant.
double miss_of_transfer(const Problem &problem, bool mends) {
  const int degree = problem.parameters.degree;
  const Space before(problem.mesh(0), problem.setup.medium, degree);
  State state;
  state.add(field::displacement, sample(before, rough));
  std::vector<CellwiseFunctions> transferred{{degree, state.to_cells(before)}};
  const Space after(std::make_shared<Mesh>(before.mesh(), problem.plan(1), transferred),
                    problem.setup.medium, degree);
  EXPECT_TRUE(after.mesh().has_same_cells(problem.plan(1)));
  const MeshPair pair(before, after);
  if (mends)
    pair.mend_repeated_coarsening([&] { return state.to_cells(before); }, transferred[0].data);
  const Vector miss = combined(1, state.from_cells(after, transferred[0].data)[field::displacement],
                               -1, pair.interpolate(state[field::displacement]));
  return std::sqrt(after.dot(miss, miss));
}

TEST(TriangulationParallel, SolutionTransferGivesTheInterpolant) {
  for (int seed = 0; seed < n_cases(12); ++seed) {
    Dice dice(seed);
    const int dimension = 1 + seed % 3, depth = 1 + seed / 3 % (dimension == 3 ? 2 : 3);
    std::vector<std::string> words{concat("Dimension=", dimension), "Geometry/Cells=3"};
    if (dimension > 1 && seed % 2 == 1)
      words = generated(dimension, "hyper_ball",
                        dimension == 2 ? "0, 0 : 1 : false" : "0, 0, 0 : 1 : false");
    words.push_back(concat("Discretization/Degree=", dice.from_to(1, 7 - dimension)));
    words.push_back(concat("Mesh change/Level=", depth, "*(abs(x - 0.2 - 0.6*t) < 0.3)"));
    // Only cells that are joined more than once need mending.
    EXPECT_LT(miss_of_transfer(Problem(words), depth > 1), 1e-11) << "seed " << seed;
  }
}

TEST(TriangulationParallel, WeightsDecideTheShares) {
  for (const int dimension : {1, 2, 3}) {
    const Problem problem({concat("Dimension=", dimension),
                           concat("Geometry/Cells=", dimension == 1 ? 600 : 48 / dimension)});
    const auto weights_of = [&](const Mesh &mesh) {
      std::vector<int> weights;
      for (const Cell &cell : mesh.cells())
        weights.push_back(mesh.geometry().centre(cell)[dimension - 1] < 0.25 ? 8 : 1);
      return weights;
    };
    const std::shared_ptr<const Mesh> even = problem.mesh();
    const Mesh spread(*even, weights_of(*even));
    const std::vector<int> weights = weights_of(spread);
    const double own = std::reduce(weights.begin(), weights.end());
    EXPECT_TRUE(spread.has_same_cells(*even));
    EXPECT_LT(parallel::max(own) * parallel::n_ranks() / parallel::sum(own), 1.06) << dimension;
  }
}

TEST(CellDataParallel, ScatteredCellsAreSortedAlongTheCurve) {
  const Problem problem({"Geometry/Cells=6", "Mesh change/Level=2*(x < y)"});
  const std::vector<Cell> all = parallel::gather(problem.plan().cells());
  CellData scattered{1, {}, {}};
  for (long i = std::ssize(all) - 1 - parallel::rank(); i >= 0; i -= parallel::n_ranks()) {
    scattered.cells.push_back(all[i]);
    scattered.values.push_back(static_cast<double>(i));
  }
  const CellData sorted = sorted_along_curve(scattered);
  EXPECT_TRUE(parallel::gather(sorted.cells) == all);
  EXPECT_TRUE(std::ranges::is_sorted(parallel::gather(sorted.values)));
}

} // namespace
} // namespace leapwave

#include "problem.h"

#include <leapwave/adaptation/transfer.h>
#include <leapwave/base/errors.h>
#include <leapwave/base/parallel.h>
#include <leapwave/estimation/formula_quadrature.h>
#include <leapwave/estimation/mesh_difference.h>

#include <gtest/gtest.h>

namespace leapwave {
namespace {

double wave(const Point &p) {
  return std::sin(3 * M_PI * p[0]) * std::cos(2 * p[1]) * std::cos(p[2]);
}

/// At degree 1, W is linear on each cell, and R X − X is the cubic that vanishes at both nodes and
/// has the second derivative −W/c², plus a linear function for what lumping leaves out.
TEST(ReconstructionParallel, EqualsTheClosedFormIn1D) {
  const Problem problem({"Dimension=1", "Geometry/Cells=10", "Discretization/Degree=1",
                         "Equation/Wave speed=if(x < 0.4, 1, 3)", "Mesh change/Level=x > 0.7"});
  const Operator op = problem.op();
  const Space &space = op.space();
  const Vector x = zero_on_boundary(space, sample(space, rough)), w = op.apply(x);
  std::map<double, double> at_nodes;
  const NodePoints points(space);
  std::vector<std::array<double, 2>> own;
  for (Index slot = 0; slot < w.size(); ++slot)
    if (space.valences()[slot] > 0)
      own.push_back({points[slot][0], w[slot]});
  for (const auto &[place, value] : parallel::gather(own))
    at_nodes[place] = value;

  // Integrates c² R′ = flux − ∫W from the left end.
  const auto shoot = [&](double flux, double end) {
    double value = 0;
    for (auto left = at_nodes.begin(), right = std::next(left);
         right != at_nodes.end() && left->first < end; left = right++) {
      const double slope = (right->second - left->second) / (right->first - left->first);
      const double s = std::min(end, right->first) - left->first;
      value += (flux * s - left->second * s * s / 2 - slope * s * s * s / 6) /
               (left->first < 0.399 ? 1 : 9);
      flux -= left->second * s + slope * s * s / 2;
    }
    return value;
  };
  const double flux = shoot(0, 1) / (shoot(0, 1) - shoot(1, 1));
  const Formula exact([&](const Point &p, double) { return shoot(flux, p[0]); }, false, 1, "R X");

  const Norms norms(space);
  Reconstruction reconstruction(norms);
  const Vector correction = reconstruction.correction(x, w);
  const Vector found = combined(1, reconstruction.embedding.raise(x), 1, correction);
  EXPECT_LT(distance_to(reconstruction.op.space(), found, exact, 0, true).energy,
            1e-6 * reconstruction.norms.norm(Norm::energy, correction));
}

int iterations(int dimension, int degree, int n_cells, const char *boundary) {
  const Problem problem({concat("Dimension=", dimension), concat("Geometry/Cells=", n_cells),
                         concat("Boundary/Default=", boundary),
                         "Equation/Wave speed=if(x < 0.5, 1, 10)",
                         "Mesh change/Level=abs(x - 0.45) + abs(y - 0.5) < 0.3"});
  const Operator op(problem.mesh(), problem.setup.medium, degree);
  const Space &space = op.space();
  PoissonSolver solver(op, {});
  Vector exact = zero_on_boundary(
             space, sample(space, [](const Point &p) { return wave(p) + rough(p) / 9; })),
         load;
  solver.problem().remove_mean(exact);
  op.stiffness(exact, load);
  EXPECT_LT(NodalRule(op).norm(combined(1, solver.solve(load, 1e-7), -1, exact)), 1e-5);
  return solver.n_iterations();
}

TEST(PoissonSolverParallel, IterationsStayFlatWithHangingNodesAndAJumpOfTen) {
  for (const char *boundary : {"dirichlet", "neumann"}) {
    const int few = iterations(2, 4, 16, boundary);
    EXPECT_LE(few, 14);
    EXPECT_LE(iterations(2, 4, 64, boundary), few + 3) << boundary;
    EXPECT_LE(iterations(3, 3, 12, boundary), iterations(3, 3, 6, boundary) + 3) << boundary;
  }
}

TEST(PoissonSolverParallel, ASolveThatFailsIsAnError) {
  const Problem problem({"Geometry/Cells=4"});
  const Operator op = problem.op();
  EXPECT_THROW(PoissonSolver(op, {}).solve(Vector(op.space().n_slots(), NAN), 1e-3), RunError);
}

struct Jumps {
  double interpolated, elliptic;
};

/// D(X⁻, X⁺) after both transfers, where a refined disc moves under the wave.
Jumps jumps(int dimension, int degree, const char *functional, Norm norm) {
  const Problem problem(
      {concat("Dimension=", dimension), concat("Discretization/Degree=", degree),
       concat("Geometry/Cells=", dimension == 3 ? 6 : 16), "Boundary/Default=neumann",
       "Boundary/Dirichlet=xmin, xmax", concat("Error estimation/Functional=", functional),
       concat("Mesh change/Level=(x - 0.35 - t)^2", dimension > 1 ? " + (y - 0.2)^2" : "",
              dimension > 2 ? " + z^2" : "", " < 0.1")});
  const Operator before = problem.op(0), after = problem.op(0.2);
  const EllipticEstimator old(before, {}, problem.setup.functional),
      now(after, {}, problem.setup.functional);
  // Smooth data have a smooth A X only if they solve a Poisson problem.
  Vector load = sample(before.space(), wave);
  multiply(1, before.cell_mass(), load);
  before.space().assemble(load);
  const Vector x = PoissonSolver(before, {}).solve(load, 1e-10), applied = before.apply(x);
  const MeshPair pair(before.space(), after.space());
  MeshDifference difference(pair, old, now);
  const auto jump = [&](const Vector &moved) {
    return difference.sharp({x, applied}, {moved, after.apply(moved)}, norm);
  };
  Vector corrected = pair.interpolate(x);
  EllipticTransfer(pair, before, after, {}, 1e-10).correct(corrected, x, applied);
  return {jump(pair.interpolate(x)), jump(corrected)};
}

TEST(MeshDifferenceParallel, TheShortSolveTracksTheReconstruction) {
  for (const auto &[dimension, degree] :
       {std::pair{1, 1}, {1, 2}, {1, 4}, {2, 1}, {2, 2}, {2, 3}, {3, 2}})
    for (const Norm norm : {Norm::energy, Norm::l2}) {
      SCOPED_TRACE(concat(dimension, "D, degree ", degree, ", σ = ", static_cast<int>(norm)));
      const Jumps cheap = jumps(dimension, degree, "residual", norm);
      const Jumps exact = jumps(dimension, degree, "reconstruction", norm);
      EXPECT_LT(exact.elliptic, (degree == 1 ? 1.5 : 1) * exact.interpolated);
      for (const double ratio :
           {cheap.interpolated / exact.interpolated, cheap.elliptic / exact.elliptic}) {
        EXPECT_GT(ratio, 1. / 3);
        EXPECT_LT(ratio, 10);
      }
    }
}

} // namespace
} // namespace leapwave

#include "algebraic_multigrid.h"

#include <leapwave/base/format.h>
#include <leapwave/space/interpolation.h>

namespace leapwave {
namespace {

constexpr int smoothing_degree = 3;
constexpr double smoothing_range = 10;
constexpr int most_iterations = 1000;

/// Runs the power method on D⁻¹K, from an uneven checkerboard in each cell.
double estimate_largest_eigenvalue(const PoissonProblem &problem) {
  const Space &space = problem.space;
  const int n = space.degree() + 1;
  Vector x = space.from_cells([&](std::size_t cell, int component, double *values) {
    const Cell &place = space.mesh().cells()[cell];
    std::uint32_t seed = 7919 * component + place.tree + place.corner[0] / 5 + place.corner[1] / 7 +
                         place.corner[2] / 11;
    for (int node = 0; node < space.nodes_per_cell(); ++node) {
      seed = seed * 1664525 + 1013904223;
      values[node] =
          ((node % n + node / n % n + node / n / n) % 2 == 0 ? 1 : -1) * (seed / 4e9 - 0.2);
    }
  });
  multiply(1, problem.free, x);
  space.distribute_constraints(x);
  Vector load, next;
  double eigenvalue = 1;
  problem.op.stiffness(x, load);
  for (int iteration = 0; iteration < 12; ++iteration) {
    x = load;
    multiply(1, problem.inverse_diagonal, x);
    space.distribute_constraints(x);
    problem.op.stiffness(x, next);
    const double size = space.dot(load, x);
    if (size <= 0)
      break;
    eigenvalue = space.dot(next, x) / size;
    mix(1 / std::sqrt(size), next, 0, load);
  }
  return eigenvalue;
}

} // namespace

struct PoissonSolver::Level {
  Level(const Operator &op, const CellMarks &held) : problem(op, held) {
    const Space &space = op.space();
    if (space.degree() == 1) {
      algebraic = std::make_unique<AlgebraicMultigrid>(problem);
      return;
    }
    // The power method comes from below, and the smoother must damp the whole spectrum.
    largest_eigenvalue = 1.25 * estimate_largest_eigenvalue(problem);
    lower_operator =
        std::make_unique<Operator>(space.shared_mesh(), space.medium(), space.degree() / 2);
    lower = std::make_unique<Level>(*lower_operator, held);
  }

  /// Improves x by Chebyshev iteration from `residual`, which it updates on demand.
  void smooth(Vector &x, bool keep_residual) {
    const double centre = largest_eigenvalue * (1 + 1 / smoothing_range) / 2;
    const double half_width = largest_eigenvalue - centre;
    double rho = half_width / centre, keep = 0, gain = 1 / centre;
    change.resize(x.size());
    for (int step = 1; step <= smoothing_degree; ++step) {
      vector_loops().relax(x.size(), keep, gain, problem.inverse_diagonal.data(), residual.data(),
                           change.data(), x.data());
      if (step < smoothing_degree || keep_residual)
        subtract_stiffness(change);
      const double next_rho = 1 / (2 * centre / half_width - rho);
      keep = next_rho * rho;
      gain = 2 * next_rho / half_width;
      rho = next_rho;
    }
  }

  /// Adds K negated to the residual. Shared nodes are summed, so only their owner keeps its value.
  void subtract_stiffness(Vector &negated) {
    problem.space.distribute_constraints(negated);
    for (const Index slot : problem.space.layout().foreign)
      residual[slot] = 0;
    problem.op.add_stiffness(negated.data(), residual.data());
  }

  void cycle(const Vector &load, Vector &x) {
    if (algebraic) {
      algebraic->apply(load, x);
      return;
    }
    const Embedding embedding(lower_operator->space(), problem.space);
    x.assign(load.size(), 0.);
    residual = load;
    smooth(x, true);
    multiply(1, problem.free, residual);
    Vector coarse;
    lower->cycle(embedding.lower(residual), coarse);
    lower_operator->space().distribute_constraints(coarse);
    change = embedding.raise(coarse);
    multiply(-1, problem.free, change);
    mix(-1, change, 1, x);
    subtract_stiffness(change);
    smooth(x, false);
  }

  PoissonProblem problem;
  double largest_eigenvalue = 0;
  std::unique_ptr<AlgebraicMultigrid> algebraic;
  std::unique_ptr<Operator> lower_operator;
  std::unique_ptr<Level> lower;
  /// `change` holds the last change to the solution, negated.
  Vector residual, change;
};

PoissonSolver::PoissonSolver(const Operator &op, const CellMarks &held)
    : top(std::make_unique<Level>(op, held)) {}

PoissonSolver::~PoissonSolver() = default;

const PoissonProblem &PoissonSolver::problem() const {
  return top->problem;
}

Vector PoissonSolver::solve(Vector load, double tolerance, Vector guess) {
  const Space &space = problem().space;
  ConjugateGradients method(problem(), std::move(load), std::move(guess),
                            [&](const Vector &residual, Vector &x) { top->cycle(residual, x); });
  for (iterations = 1; iterations <= most_iterations && std::isfinite(method.energy());
       ++iterations)
    if (!method.step() || (method.energy_gain() <= tolerance * tolerance * method.energy() &&
                           method.change() <= tolerance * problem().nodal.norm(method.solution))) {
      // A preconditioner that is not positive shows as a NaN here.
      if (!std::isfinite(method.reduction()))
        break;
      return std::move(method.solution);
    }
  throw RunError(concat("A Poisson solve of degree ", space.degree(), " did not converge in ",
                        std::min(iterations, most_iterations),
                        " iterations. Very flat cells or an extreme contrast in the medium can "
                        "cause that. Improve the mesh, or choose Functional = residual, Initial "
                        "data = interpolation and Transfer = synchronized."));
}

} // namespace leapwave

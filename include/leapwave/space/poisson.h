#pragma once

#include <leapwave/space/rigid_motions.h>

namespace leapwave {

/// Restricts K to the free DoFs, and holds the others at zero. All calls are collective.
class PoissonProblem {
public:
  PoissonProblem(const Operator &op, const CellMarks &held);

  const Operator &op;
  const Space &space;
  const NodalRule nodal;
  /// The mask is 1 on the free DoFs.
  const Vector free;
  /// The diagonal of K is approximate, and masked by `free`.
  const Vector inverse_diagonal;
  /// If no DoF is held, these motions fix the solution, whose mean is taken as zero.
  const std::optional<RigidMotions> rigid;

  /// Takes away the part of a load that has no solution.
  void make_solvable(Vector &load) const;
  /// Does nothing if a DoF is held.
  void remove_mean(Vector &x) const;
};

/// The iteration goes one step at a time, so that each caller decides when to stop.
class ConjugateGradients {
public:
  /// It must mask the residual, and return zero on the held DoFs.
  using Preconditioner = std::function<void(const Vector &residual, Vector &result)>;

  /// Starts from the best multiple of `guess`, if that is not empty. Without a preconditioner it
  /// takes the diagonal.
  ConjugateGradients(const PoissonProblem &problem, Vector load, Vector guess = {},
                     Preconditioner preconditioner = {});

  /// Returns false, and does nothing, once the residual has vanished.
  bool step();

  /// Returns the relative residual before the last step, in the preconditioner's norm.
  double reduction() const { return product != 0 ? std::sqrt(product / first_product) : 0; }
  /// These return the squared energy norms of the solution and of its last change.
  double energy() const { return solution_energy; }
  double energy_gain() const { return step_length * product; }
  /// Returns the lumped L² norm of the last change.
  double change() const { return step_length * problem.nodal.norm(direction); }

  Vector solution;

private:
  void keep_solvable();

  const PoissonProblem &problem;
  Preconditioner preconditioner;
  Vector residual, direction, scratch;
  double product = 0, first_product = 0, step_length = 0, solution_energy = 0;
};

/// Solves Poisson problems by conjugate gradients with p-multigrid down to Q1 and AMG there.
class PoissonSolver {
public:
  PoissonSolver(const Operator &op, const CellMarks &held);
  ~PoissonSolver();

  const PoissonProblem &problem() const;

  /// Stops once a step changes the solution by less than `tolerance` of it, in the energy norm and
  /// in L². Throws a RunError if that does not happen.
  Vector solve(Vector load, double tolerance, Vector guess = {});
  int n_iterations() const { return iterations; }

private:
  struct Level;
  std::unique_ptr<Level> top;
  int iterations = 0;
};

} // namespace leapwave

#include <leapwave/adaptation/transfer.h>

namespace leapwave {

EllipticTransfer::EllipticTransfer(const MeshPair &pair, const Operator &from, const Operator &to,
                                   const CellMarks &held, double tolerance)
    : pair(pair), from(from), tolerance(tolerance), region(pair.to.widened(pair.changed_cells())),
      outside(united(complement(region, pair.to.mesh()), held)), problem(to, outside) {}

void EllipticTransfer::correct(Vector &interpolant, const Vector &x, const Vector &applied,
                               const Vector *spike) {
  Vector load;
  problem.op.stiffness(interpolant, load);
  mix(-1, pair.difference(applied, nullptr, region).load, -1, load);
  if (spike != nullptr)
    mix(1, *spike, 1, load);
  mix(1, solve(std::move(load)), 1, interpolant);
  if (problem.rigid)
    problem.rigid->add(RigidMotions(from).mean(x) - problem.rigid->mean(interpolant), interpolant);
}

/// The region is mostly a thin band and the load oscillates, so the diagonal is preconditioner
/// enough. Multigrid costs more to set up, and takes over only where that fails.
Vector EllipticTransfer::solve(Vector load) {
  constexpr int most_plain_steps = 400;
  if (!multigrid) {
    ConjugateGradients method(problem, load);
    for (int step = 0; step < most_plain_steps; ++step)
      if (!method.step() || method.reduction() < tolerance)
        return std::move(method.solution);
    multigrid.emplace(problem.op, outside);
  }
  return multigrid->solve(std::move(load), tolerance);
}

} // namespace leapwave

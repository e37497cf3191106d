#include <leapwave/adaptation/transfer.h>

namespace leapwave {

EllipticTransfer::EllipticTransfer(const MeshPair &pair, const CellMarks &held)
    : pair(pair), region(pair.to.widened(pair.changed_cells())),
      outside(united(complement(region, pair.to.mesh()), held)), problem(pair.to, outside) {}

Vector EllipticTransfer::move(const Vector &x, const Vector &applied, const Vector *spike) {
  const Space &space = pair.to;
  Vector moved = pair.interpolate(x), load;
  space.stiffness(moved, load);
  mix(-1, pair.difference(applied, nullptr, region).load, -1, load);
  if (spike != nullptr)
    mix(1, *spike, 1, load);
  mix(1, solve(std::move(load)), 1, moved);
  if (problem.floats)
    mix(pair.from.mean(x) - space.mean(moved), problem.free, 1, moved);
  return moved;
}

/// The region is mostly a thin band and the load oscillates, so the diagonal is preconditioner
/// enough. Multigrid costs more to set up, and takes over only where that fails.
Vector EllipticTransfer::solve(Vector load) {
  // An adaptive run measures what the solve leaves undone, as part of the mesh change's error.
  const bool is_adaptive = pair.to.domain().parameters.mesh_change.strategy == Strategy::tolerance;
  const double tolerance = is_adaptive ? 1e-2 : 1e-10;
  constexpr int most_plain_steps = 400;
  if (!multigrid) {
    ConjugateGradients method(problem, load);
    for (int step = 0; step < most_plain_steps; ++step)
      if (!method.step() || method.reduction() < tolerance)
        return std::move(method.solution);
    multigrid.emplace(pair.to, outside);
  }
  return multigrid->solve(std::move(load), tolerance);
}

} // namespace leapwave

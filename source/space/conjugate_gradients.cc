#include <leapwave/base/parallel.h>
#include <leapwave/space/poisson.h>

namespace leapwave {
namespace {

/// Leaves out the metric's mixed entries. A master takes its hanging nodes' entries as if they
/// were not coupled to each other.
Vector invert_diagonal(const Operator &op, const Vector &free) {
  const Space &space = op.space();
  const int n = space.degree() + 1;
  const double *derivative = shape_tables(space.degree()).derivative;
  Vector diagonal = space.zeros();
  CellValues values;
  // `values` holds the diagonal of a constant cell with this metric.
  std::optional<std::array<double, 6>> known_metric;
  std::vector<std::array<double, 6>> metrics(space.nodes_per_cell());
  for (int c = 0; c < space.n_components(); ++c)
    op.for_each_cell([&](std::size_t cell, const CellLaw &law) {
      const bool is_constant = space.media()[cell].metric == kernel::Metric::constant;
      if (!is_constant || law.metric(0, c) != known_metric) {
        for (std::size_t node = 0; node < metrics.size(); ++node) {
          metrics[node] = law.metric(node, c);
          values[node] = 0;
        }
        for (int d = 0, stride = 1; d < space.dimension(); ++d, stride *= n)
          for (int node = 0; node < space.nodes_per_cell(); ++node)
            for (int q = 0, i = node / stride % n; q < n; ++q)
              values[node] +=
                  std::pow(derivative[q * n + i], 2) * metrics[node + (q - i) * stride][d];
        known_metric = is_constant ? std::optional(metrics[0]) : std::nullopt;
      }
      space.add(values.data(), cell, diagonal, c);
    });
  const SlotLayout &layout = space.layout();
  const std::array<Matrix1d, 2> squares = squared_constraints(space.degree());
  for (const kernel::HangingPart &part : layout.hanging_parts)
    for (int c = 0; c < space.n_components(); ++c) {
      double *own = diagonal.data() + space.offset(c);
      const int n_nodes = power(n, part.dimension);
      for (int node = 0; node < n_nodes; ++node)
        values[node] = std::exchange(own[layout.slot_of(part, node)], 0);
      add_to_masters(space, part, squares, values, own);
    }
  space.assemble(diagonal);
  for (std::size_t slot = 0; slot < diagonal.size(); ++slot)
    diagonal[slot] = free[slot] != 0 ? 1 / diagonal[slot] : 0;
  return diagonal;
}

} // namespace

PoissonProblem::PoissonProblem(const Operator &op, const CellMarks &held)
    : op(op), space(op.space()), nodal(op), free(space.free_outside(held)),
      inverse_diagonal(invert_diagonal(op, free)),
      rigid(std::lround(space.dot(free, free)) == space.n_dofs() ? std::optional<RigidMotions>(op)
                                                                 : std::nullopt) {}

void PoissonProblem::make_solvable(Vector &load) const {
  multiply(1, free, load);
  if (rigid)
    rigid->balance(load);
}

void PoissonProblem::remove_mean(Vector &x) const {
  if (rigid)
    rigid->add(-rigid->mean(x), x);
}

ConjugateGradients::ConjugateGradients(const PoissonProblem &problem, Vector load, Vector guess,
                                       Preconditioner preconditioner)
    : solution(std::move(guess)), problem(problem), preconditioner(std::move(preconditioner)),
      residual(std::move(load)), direction(problem.space.zeros()), scratch(problem.space.zeros()) {
  const Space &space = problem.space;
  problem.make_solvable(residual);
  if (!parallel::any(!solution.empty())) {
    solution = space.zeros();
    return;
  }
  problem.op.stiffness(solution, scratch);
  const double curvature = space.dot(scratch, solution);
  const double factor = curvature > 0 ? space.dot(residual, solution) / curvature : 0;
  mix(0, scratch, factor, solution);
  mix(-factor, scratch, 1, residual);
  keep_solvable();
  solution_energy = factor * factor * curvature;
}

/// On curved cells, K x may rotate a free solid a little.
void ConjugateGradients::keep_solvable() {
  if (problem.rigid && problem.rigid->has_rotations())
    problem.rigid->balance(residual);
}

bool ConjugateGradients::step() {
  const Space &space = problem.space;
  if (preconditioner)
    preconditioner(residual, scratch);
  else
    vector_loops().multiply(residual.size(), 1, problem.inverse_diagonal.data(), residual.data(),
                            scratch.data());
  space.distribute_constraints(scratch);
  problem.remove_mean(scratch);
  const double previous = std::exchange(product, space.dot(residual, scratch));
  first_product = std::max(first_product, product);
  // Below this, rounding would steer the iteration.
  if (std::abs(product) <= 1e-28 * std::max(first_product, solution_energy)) {
    product = 0;
    return false;
  }
  mix(1, scratch, previous > 0 ? product / previous : 0, direction);
  problem.op.stiffness(direction, scratch);
  step_length = product / space.dot(scratch, direction);
  mix(step_length, direction, 1, solution);
  mix(-step_length, scratch, 1, residual);
  keep_solvable();
  solution_energy += energy_gain();
  return true;
}

} // namespace leapwave

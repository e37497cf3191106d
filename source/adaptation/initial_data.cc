#include <leapwave/adaptation/initial_data.h>
#include <leapwave/adaptation/ritz_remainder.h>
#include <leapwave/base/parallel.h>
#include <leapwave/space/interpolation.h>
#include <leapwave/space/poisson.h>

namespace leapwave {
namespace {

void project(const Operator &op, const Formula &formula, const Parameters &parameters, Vector &x) {
  const Space &space = op.space();
  Vector load;
  RigidMotions::Mean mean;
  {
    const Operator high(space.shared_mesh(), space.medium(),
                        std::min(space.degree() + 2, kernel::max_degree));
    const Vector y = interpolate(high.space(), formula, parameters.time.start);
    if (!space.medium().has(BoundaryKind::dirichlet))
      mean = RigidMotions(high).mean(y);
    high.stiffness(y, load);
    if (!parameters.keeps_released_numbers)
      mix(1, ritz_remainder(high.space(), formula, parameters.time.start, y, space.degree()), 1,
          load);
    load = Embedding(space, high.space()).lower(load);
  }
  Vector own;
  op.stiffness(x, own);
  mix(-1, own, 1, load);
  PoissonSolver solver(op, {});
  const bool is_adaptive = parameters.mesh_change.strategy == Strategy::tolerance;
  mix(1, solver.solve(std::move(load), is_adaptive ? 1e-4 : 1e-10), 1, x);
  if (const std::optional<RigidMotions> &rigid = solver.problem().rigid)
    rigid->add(mean - rigid->mean(x), x);
}

/// An adaptive run's first mesh mostly has its hanging nodes far from the data, and the projection
/// would wake all cells between.
bool hangs_under(const Space &space, const Vector &x, const Parameters &parameters) {
  const SlotLayout &layout = space.layout();
  if (parameters.mesh_change.strategy != Strategy::tolerance)
    return parallel::any(!layout.hanging_parts.empty());
  // Of the tolerance, which no indicator would notice.
  constexpr double negligible = 1e-3;
  double at_hanging_nodes = 0;
  for (const Index master : layout.masters)
    for (int c = 0; c < space.n_components(); ++c)
      at_hanging_nodes = std::max(at_hanging_nodes, std::abs(x[master + space.offset(c)]));
  const double largest = parallel::max(space.whole().largest(x));
  return parallel::any(at_hanging_nodes > negligible * parameters.mesh_change.tolerance * largest);
}

} // namespace

Vector initial_function(const Operator &op, const Formula &formula, const Parameters &parameters) {
  const Space &space = op.space();
  Vector x = interpolate(space, formula, parameters.time.start);
  const bool by_ritz = parameters.initial_data == InitialData::automatic
                           ? hangs_under(space, x, parameters)
                           : parameters.initial_data == InitialData::ritz;
  if (by_ritz && formula.depends_on_space())
    project(op, formula, parameters, x);
  return x;
}

bool initial_data_miss_the_boundary(const Space &space, const Vector &displacement) {
  if (space.medium().is_driven())
    return false; // Such a run has a caveat already.
  double miss = 0, largest = 0;
  for (const Index slot : space.layout().dirichlet)
    miss = std::max(miss, std::abs(displacement[slot]));
  for (const double value : displacement)
    largest = std::max(largest, std::abs(value));
  return parallel::max(miss) > 1e-6 * parallel::max(largest);
}

} // namespace leapwave

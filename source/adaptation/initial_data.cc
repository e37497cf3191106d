#include <leapwave/adaptation/initial_data.h>
#include <leapwave/base/parallel.h>
#include <leapwave/space/interpolation.h>
#include <leapwave/space/poisson.h>

namespace leapwave {
namespace {

void project(const Operator &op, const Formula &formula, double time,
             const InitialDataSettings &settings, std::optional<double> tolerance, Vector &x) {
  const Space &space = op.space();
  Vector load;
  RigidMotions::Mean mean;
  {
    const Operator high(space.shared_mesh(), space.medium(),
                        std::min(space.degree() + 2, kernel::max_degree));
    const Vector y = interpolate(high.space(), formula, time);
    if (!space.medium().has(BoundaryKind::dirichlet))
      mean = RigidMotions(high).mean(y);
    high.stiffness(y, load);
    if (settings.integrates_formula)
      mix(1, ritz_remainder(high.space(), formula, time, y, space.degree()), 1, load);
    load = Embedding(space, high.space()).lower(load);
  }
  Vector own;
  op.stiffness(x, own);
  mix(-1, own, 1, load);
  PoissonSolver solver(op, {});

  mix(1, solver.solve(std::move(load), tolerance ? 1e-4 : 1e-10), 1, x);
  if (const std::optional<RigidMotions> &rigid = solver.problem().rigid)
    rigid->add(mean - rigid->mean(x), x);
}

/// An adaptive run's first mesh mostly has its hanging nodes far from the data, and the projection
/// would activate all cells between.
bool hangs_under(const Space &space, const Vector &x, std::optional<double> tolerance) {
  const SlotLayout &layout = space.layout();
  if (!tolerance)
    return parallel::any(!layout.hanging_parts.empty());
  // No indicator would notice this share of the tolerance.
  constexpr double negligible = 1e-3;
  double at_hanging_nodes = 0;
  for (const Index master : layout.masters)
    for (int c = 0; c < space.n_components(); ++c)
      at_hanging_nodes = std::max(at_hanging_nodes, std::abs(x[master + space.offset(c)]));
  const double largest = parallel::max(space.whole().largest(x));
  return parallel::any(at_hanging_nodes > negligible * *tolerance * largest);
}

} // namespace

Vector initial_function(const Operator &op, const Formula &formula, double time,
                        const InitialDataSettings &settings, std::optional<double> tolerance) {
  const Space &space = op.space();
  Vector x = interpolate(space, formula, time);
  const bool by_ritz = settings.rule == InitialData::ritz_if_hanging
                           ? hangs_under(space, x, tolerance)
                           : settings.rule == InitialData::ritz;
  if (by_ritz && formula.depends_on_space())
    project(op, formula, time, settings, tolerance, x);
  return x;
}

bool initial_data_miss_the_boundary(const Space &space, const Vector &displacement) {
  if (space.medium().has_dirichlet_values())
    return false; // Such a run has a caveat already.
  double miss = 0, largest = 0;
  for (const Index slot : space.layout().dirichlet)
    miss = std::max(miss, std::abs(displacement[slot]));
  for (const double value : displacement)
    largest = std::max(largest, std::abs(value));
  return parallel::max(miss) > 1e-6 * parallel::max(largest);
}

} // namespace leapwave

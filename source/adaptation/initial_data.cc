#include <leapwave/adaptation/initial_data.h>
#include <leapwave/base/parallel.h>
#include <leapwave/space/interpolation.h>
#include <leapwave/space/poisson.h>

namespace leapwave {
namespace {

void project(const Space &space, const Formula &formula, Vector &x) {
  const Parameters &parameters = space.domain().parameters;
  Vector load;
  double mean = 0;
  {
    const Space high(space.shared_mesh(), space.degree() + 2);
    const Vector y = interpolate(high, formula, parameters.time.start);
    mean = high.mean(y);
    high.stiffness(y, load);
    load = Embedding(space, high).lower(load);
  }
  Vector own;
  space.stiffness(x, own);
  mix(-1, own, 1, load);
  const PoissonSolver solver(space, {});
  const bool is_adaptive = parameters.mesh_change.strategy == Strategy::tolerance;
  mix(1, solver.solve(std::move(load), is_adaptive ? 1e-4 : 1e-10), 1, x);
  if (solver.problem().floats)
    mix(mean - space.mean(x), solver.problem().free, 1, x);
}

} // namespace

Vector initial_function(const Space &space, const Formula &formula) {
  const Parameters &parameters = space.domain().parameters;
  Vector x = interpolate(space, formula, parameters.time.start);
  const bool by_ritz = parameters.initial_data == InitialData::automatic
                           ? parallel::any(!space.layout().hanging_parts.empty())
                           : parameters.initial_data == InitialData::ritz;
  if (by_ritz && formula.depends_on_space())
    project(space, formula, x);
  return x;
}

bool initial_data_miss_the_boundary(const Space &space, const Vector &displacement) {
  const Parameters &parameters = space.domain().parameters;
  if (!parameters.boundary.dirichlet_value.is_zero())
    return false; // Such a run has a caveat already.
  double miss = 0, largest = 0;
  for (const Index slot : space.layout().dirichlet)
    miss = std::max(miss, std::abs(displacement[slot]));
  for (const double value : displacement)
    largest = std::max(largest, std::abs(value));
  return parallel::max(miss) > 1e-6 * parallel::max(largest);
}

} // namespace leapwave

#include <leapwave/solver/solution.h>

#include <leapwave/adaptation/initial_data.h>
#include <leapwave/base/assertion.h>

namespace leapwave {

Solution::Solution(const PlacedShot &shot, const StepOperators &operators, bool is_companion)
    : shot(shot), is_companion(is_companion), n_substeps(operators.n_substeps),
      dissipation(operators.dissipation),
      source_terms{
          Forcing(*operators.discretization.op, shot.given.source, shot.sources,
                  shot.settings.boundary.neumann_value),
          BoundaryValues(operators.discretization.space(), shot.settings.boundary.dirichlet_value),
          shot.onset, shot.settings.time.end},
      integrator(operators.discretization, &source_terms, dissipation.get()),
      receivers(space(), shot.receivers),
      // The companion's estimate is a small part of the bracket, so the cheap estimator will do.
      estimator(op(), source_terms.forcing.volume,
                united(excluded_cells(space(), shot.sources), space().cells_in_layer()),
                is_companion ? EstimatorChoice() : shot.setup.functional,
                shot.settings.boundary.dirichlet_value, shot.settings.time) {}

Estimator &Solution::marking_estimator() {
  if (shot.setup.medium.layer() == nullptr)
    return estimator;
  if (!with_layer)
    with_layer.emplace(op(), source_terms.forcing.volume, excluded_cells(space(), shot.sources),
                       estimator.elliptic.choice, shot.settings.boundary.dirichlet_value,
                       shot.settings.time);
  return *with_layer;
}

bool Solution::start_from_initial_data(bool with_lead_in) {
  const double start = shot.settings.time.start, step = discretization().time_step;
  const MeshChangeSettings &change = shot.settings.mesh_change;
  InitialDataSettings method = shot.settings.initial_data;
  method.integrates_formula |= is_companion;
  const auto project = [&](const Formula &formula) {
    return initial_function(op(), formula, start, method,
                            change.strategy == Strategy::tolerance ? std::optional(change.tolerance)
                                                                   : std::nullopt);
  };
  State state;
  state.add(field::displacement, project(shot.given.initial_displacement))
      .add(field::velocity, project(shot.given.initial_velocity));
  const bool misses = initial_data_miss_the_boundary(space(), state[field::displacement]);

  // Steps before the onset would only read the sources where they are nothing.
  const double n_earlier = with_lead_in ? std::floor((start - source_terms.start) / step) : 0;
  integrator.start(start - n_earlier * step, std::move(state), 0);
  for (long left = std::lround(n_earlier); left > 0; --left)
    integrator.step(start - static_cast<double>(left) * step);
  return misses;
}

Solutions::Solutions(const PlacedShot &shot, const std::vector<StepOperators> &operators) {
  for (const StepOperators &own : operators)
    list.emplace_back(shot, own, !list.empty());
}

void Solutions::start_from_initial_data(bool with_lead_in) {
  data_miss_the_boundary = main().start_from_initial_data(with_lead_in);
  if (Solution *second = companion())
    second->start_from_initial_data(with_lead_in);
}

void Solutions::start(double time, std::vector<State> states) {
  LEAPWAVE_ASSERT(states.size() == list.size(), "each solution has a state");
  for (auto state = states.begin(); Solution & solution : list)
    solution.integrator.start(time, std::move(*state++));
}

void Solutions::step(double time) {
  for (Solution &solution : list)
    for (int substep = 0; substep < solution.n_substeps; ++substep)
      solution.integrator.step(time + substep * solution.discretization().time_step);
}

std::vector<State> Solutions::states() const {
  std::vector<State> result;
  for (const Solution &solution : list)
    result.push_back(solution.integrator.state());
  return result;
}

} // namespace leapwave

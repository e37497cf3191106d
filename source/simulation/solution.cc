#include <leapwave/simulation/solution.h>

#include <leapwave/adaptation/initial_data.h>
#include <leapwave/base/assertion.h>
#include <leapwave/estimation/left_out.h>
#include <leapwave/stepping/damping.h>

namespace leapwave {
namespace {

Drive make_drive(const Model &model, const Operator &op) {
  const Parameters &parameters = model.parameters;
  return {Forcing(op, parameters.equation.source, model.sources),
          BoundaryValues(op.space(), parameters.boundary.dirichlet_value),
          damping_rates(op, model.sponge),
          parameters.boundary.sponge_width > 0,
          parameters.time.start,
          parameters.time.end};
}

} // namespace

Solution::Solution(const Model &model, const Discretization &discretization, int n_substeps)
    : n_substeps(n_substeps), drive(make_drive(model, *discretization.op)),
      scheme(discretization, &drive), receivers(discretization.space(), model.receivers),
      estimator(*discretization.op, drive.forcing.volume,
                cells_left_out(discretization.space(), model.sources), model.functional) {}

bool Solution::start_from_initial_data(const Parameters &parameters) {
  const Parameters::Equation &equation = parameters.equation;
  State state;
  state.add(field::displacement, initial_function(op(), equation.initial_displacement, parameters))
      .add(field::velocity, initial_function(op(), equation.initial_velocity, parameters));
  const bool misses = initial_data_miss_the_boundary(space(), state[field::displacement]);
  scheme.start(parameters.time.start, std::move(state), 0);
  return misses;
}

Solutions::Solutions(const Model &model, const Discretization &first) {
  LEAPWAVE_ASSERT(model.methods[0].degree == first.space().degree() &&
                      model.methods[0].n_substeps == 1,
                  "the first solution is the run's own");
  list.emplace_back(model, first);
  for (const Method &method : std::span(model.methods).subspan(1)) {
    const auto substep = [&](const StepLimits &) { return first.time_step / method.n_substeps; };
    list.emplace_back(model,
                      model.discretize(first.space().shared_mesh(), method.degree, substep, false),
                      method.n_substeps);
  }
}

void Solutions::start_from_initial_data(const Parameters &parameters) {
  for (Solution &solution : list)
    data_miss_the_boundary |= solution.start_from_initial_data(parameters);
}

void Solutions::start(double time, std::vector<State> states) {
  LEAPWAVE_ASSERT(states.size() == list.size(), "each solution has a state");
  for (auto state = states.begin(); Solution & solution : list)
    solution.scheme.start(time, std::move(*state++));
}

void Solutions::step(double time) {
  for (Solution &solution : list)
    for (int substep = 0; substep < solution.n_substeps; ++substep)
      solution.scheme.step(time + substep * solution.discretization().time_step);
}

std::vector<State> Solutions::states() const {
  std::vector<State> result;
  for (const Solution &solution : list)
    result.push_back(solution.scheme.state());
  return result;
}

} // namespace leapwave

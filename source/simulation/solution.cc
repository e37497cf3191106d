#include <leapwave/simulation/solution.h>

#include <leapwave/adaptation/initial_data.h>
#include <leapwave/base/assertion.h>
#include <leapwave/estimation/left_out.h>
#include <leapwave/stepping/damping.h>

namespace leapwave {
namespace {

Drive make_drive(const Model &model, const Operator &op) {
  const Parameters &parameters = model.parameters;
  return {Forcing(op, parameters.equation.source, model.sources, parameters.boundary.neumann_value),
          BoundaryValues(op.space(), parameters.boundary.dirichlet_value),
          Damping(op, model.sponge),
          MemoryLaw(op, model.layer),
          Viscosity(op, model.layer),
          parameters.boundary.sponge_width > 0,
          onset_time(parameters),
          parameters.time.end};
}

} // namespace

Solution::Solution(const Model &model, const Discretization &discretization,
                   FunctionalChoice functional, int n_substeps)
    : n_substeps(n_substeps), drive(make_drive(model, *discretization.op)),
      scheme(discretization, &drive), receivers(discretization.space(), model.receivers),
      estimator(*discretization.op, drive.forcing.volume,
                united(cells_left_out(space(), model.sources), space().cells_in_layer()),
                std::move(functional), model.parameters),
      model(model) {}

Estimator &Solution::surveyor() {
  if (model.medium.layer() == nullptr)
    return estimator;
  if (!with_layer)
    with_layer.emplace(op(), drive.forcing.volume, cells_left_out(space(), model.sources),
                       estimator.functionals.choice, model.parameters);
  return *with_layer;
}

bool Solution::start_from_initial_data(const Parameters &parameters, bool from_onset) {
  const Parameters::Equation &equation = parameters.equation;
  State state;
  state.add(field::displacement, initial_function(op(), equation.initial_displacement, parameters))
      .add(field::velocity, initial_function(op(), equation.initial_velocity, parameters));
  const bool misses = initial_data_miss_the_boundary(space(), state[field::displacement]);
  const double start = parameters.time.start, step = discretization().time_step;
  // Steps before the onset would only read the sources where they are nothing.
  const double n_earlier = from_onset ? std::floor((start - drive.start) / step) : 0;
  scheme.start(start - n_earlier * step, std::move(state), 0);
  for (long left = std::lround(n_earlier); left > 0; --left)
    scheme.step(start - static_cast<double>(left) * step);
  return misses;
}

Solutions::Solutions(const Model &model, const Discretization &first) {
  list.emplace_back(model, first);
  if (!model.companion)
    return;
  // Half the step leaves a sixteenth of the error in time, or less.
  constexpr int least_substeps = 2;
  int n_substeps = least_substeps;
  const auto substep = [&](const StepLimits &limits) {
    constexpr double rounding = 1e-9;
    n_substeps = static_cast<int>(std::ceil(
        first.time_step / limits.automatic_step(first.time_step / least_substeps) - rounding));
    return first.time_step / n_substeps;
  };
  const Discretization second = model.companion->discretize(
      first.space().shared_mesh(), model.companion->parameters.degree, substep, false);
  // Its own figure is a small part of the bracket, for which the cheap functional will do.
  list.emplace_back(model, second, FunctionalChoice{FunctionalKind::residual}, n_substeps);
}

void Solutions::start_from_initial_data(const Model &model) {
  data_miss_the_boundary = main().start_from_initial_data(model.parameters);
  if (Solution *second = companion())
    second->start_from_initial_data(model.companion->parameters);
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

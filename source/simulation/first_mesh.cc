#include <leapwave/adaptation/prescribed.h>
#include <leapwave/adaptation/source_demands.h>

#include <leapwave/simulation/first_mesh.h>

namespace leapwave {

std::unique_ptr<Solution> Reconnaissance::solution_on(const MeshPlan &plan, double longest_step) {
  const auto choose_step = [&](const StepLimits &limits) {
    control.stable_step = limits.automatic_step(HUGE_VAL);
    return step = clock.shortened(
               limits.automatic_step(std::min(longest_step, longest_step_for_sources(parameters))));
  };
  return std::make_unique<Solution>(
      model, model.discretize(std::make_shared<Mesh>(plan), parameters.degree, choose_step));
}

Survey Reconnaissance::survey_at_start(Solution &solution, double until) const {
  solution.start_from_initial_data(parameters, false);
  return take_survey(solution.estimator, solution.scheme.observe(parameters.time.start), until,
                     parameters.time.end);
}

/// A narrow pulse may fall between the nodes of the base mesh, so the search starts on a finer one.
MeshPlan Reconnaissance::search_plan() const {
  const int dimension = parameters.dimension;
  const double wanted_dofs = dimension == 1 ? 4e3 : 1e5;
  const double base_dofs = model.base.n_cells() * power(parameters.degree, dimension);
  const int level = std::clamp(static_cast<int>(std::log2(wanted_dofs / base_dofs) / dimension), 0,
                               parameters.mesh_change.maximum_level);
  const SplitRule least = level_rule(model.base, model.medium, parameters, parameters.time.start);
  return MeshPlan(model.base, [&](const Cell &cell) {
    return cell.level < model.base.level() + level || least(cell);
  });
}

Survey Reconnaissance::resolve(const std::function<Survey(Solution &)> &survey_on,
                               const std::function<SpaceBudget(const Survey &)> &budget_for) {
  const Parameters::Time &time = parameters.time;
  MeshPlan plan = search_plan();
  constexpr int most_rounds = 12;
  for (int round = 1;; ++round) {
    Survey survey = survey_on(*solution_on(plan, (time.end - time.start) / 64));
    const SpaceBudget budget = budget_for(survey);
    const double error =
        budget.shape_weight * survey.total_shape + budget.growth_weight * survey.total_growth;
    // From nearly fine enough, the last levels can be predicted. The search mesh may be far too
    // fine, and says little about the time step that the real one allows.
    if (round == most_rounds || (round > 1 && error <= 3 * budget.amount))
      return survey;
    const Marking marking = mark(survey, budget, parameters.mesh_change.maximum_level, 0);
    MeshPlan next = plan_for(model.base, model.medium, parameters, marking.demands, time.start, 0);
    if (next.has_same_cells(plan))
      return survey;
    plan = std::move(next);
  }
}

Survey Reconnaissance::survey_initial_data(const SlabController &controller) {
  const double until = parameters.time.start + controller.duration();
  return resolve([&](Solution &solution) { return survey_at_start(solution, until); },
                 [&](const Survey &survey) { return controller.space_budget(survey.norm); });
}

void Reconnaissance::run_pilot() {
  const double start = parameters.time.start, end = parameters.time.end;
  const bool has_formula = !parameters.equation.source.is_zero();
  const bool has_values = !parameters.boundary.dirichlet_value.is_zero();
  double until = has_formula || has_values ? end : start;
  for (const PointSource &source : parameters.sources)
    until = std::max(until, std::min(source.active_until, end));
  if (until == start)
    return;

  constexpr double roughness = 0.03;
  Demands demands =
      source_demands(model.geometry(), model.sources, parameters, start, end, 10 * roughness);
  const auto add = [&](const std::function<Survey(Solution &)> &survey_on, double shape,
                       double growth) {
    const auto budget_for = [&](const Survey &survey) {
      return SpaceBudget{roughness * survey.norm, shape, growth};
    };
    const Survey survey = resolve(survey_on, budget_for);
    demands.add(mark(survey, budget_for(survey), parameters.mesh_change.maximum_level, 0).demands);
  };
  if (has_formula)
    add([&](Solution &solution) { return survey_source(solution.estimator, parameters.time); }, 1,
        1);
  if (has_values)
    demands.levels.push_back(with_own_levels(search_plan().cells()));
  if (!parameters.equation.initial_displacement.is_zero() ||
      !parameters.equation.initial_velocity.is_zero())
    add(
        [&](Solution &solution) {
          Survey survey = survey_at_start(solution, start);
          std::ranges::fill(survey.source, 0);
          return survey;
        },
        1, 1e-9 * (end - start));

  // The waves get room to leave their sources before coarse cells turn them back.
  double travel_time = 0;
  for (const PointSource &source : parameters.sources)
    if (source.dominant_frequency > 0)
      travel_time = std::max(travel_time, 1.5 / source.dominant_frequency);
  const std::unique_ptr<Solution> pilot =
      solution_on(plan_for(model.base, model.medium, parameters, demands, start, travel_time),
                  (until - start) / 200);
  pilot->start_from_initial_data(parameters, false);
  Clock own = clock;
  own.use(step);
  const long stride = std::max(1L, std::lround((until - start) / step / 50));
  double largest = 0;
  while (!own.finished() && own.time() < until) {
    pilot->scheme.step(own.time());
    if (++own.step % stride == 0 || own.finished()) {
      const Instant now = pilot->scheme.observe(own.time());
      const Norms &norms = pilot->estimator.norms();
      const double norm = now.energy_norm(norms);
      if (norm > largest) {
        largest = norm;
        control.expected_frequency = std::hypot(norms.norm(Norm::l2, now.applied_displacement),
                                                norms.norm(Norm::energy, now.velocity)) /
                                     norm;
      }
    }
  }
  control.expected_norm = 0.9 * largest;
}

} // namespace leapwave

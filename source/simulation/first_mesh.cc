#include <leapwave/adaptation/prescribed.h>
#include <leapwave/adaptation/source_demands.h>
#include <leapwave/simulation/first_mesh.h>

#include <numbers>

namespace leapwave {
namespace {

/// The search for initial data starts from so many DoFs, which take a few hundredths of a second.
constexpr double search_dofs = 1e5, search_dofs_in_1d = 4e3;
/// A search adds up to three levels a round, so these reach any level.
constexpr int most_rounds = 12;
/// From an error within so many budgets, the last level can be predicted.
constexpr double nearly_fine_enough = 3;
/// A survey looks a step ahead at the source, which must be a small part of the run.
constexpr int least_steps_of_a_survey = 64;
/// The ωΔt of a survey, which leaves room for a finer mesh to find a higher ω.
constexpr double phase_of_a_step = 0.5;

/// The pilot run's relative error. Its point sources may be far rougher, as it needs only their
/// energy.
constexpr double roughness = 0.03, roughness_of_sources = 0.3;
/// It follows the driving in at least so many steps, and looks at the energy so often.
constexpr int least_pilot_steps = 200, n_pilot_samples = 50;
/// Its waves get so many periods to leave their sources before coarse cells turn them back.
constexpr double periods_of_room = 1.5;
/// Its N is taken so much lower, since one that is too large makes the run start again.
constexpr double pilot_safety = 0.9;

} // namespace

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
  return take_survey(solution.surveyor(), solution.scheme.observe(parameters.time.start), until,
                     parameters.time.end);
}

/// A narrow pulse may fall between the nodes of the base mesh, so the search starts on a finer one.
MeshPlan Reconnaissance::search_plan() const {
  const int dimension = parameters.dimension;
  const double wanted_dofs = dimension == 1 ? search_dofs_in_1d : search_dofs;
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
  double longest_step = (time.end - time.start) / least_steps_of_a_survey;
  for (int round = 1;; ++round) {
    Survey survey = survey_on(*solution_on(plan, longest_step));
    // A survey sees no frequency beyond 2/Δt, and local steps would allow a long one.
    const bool step_is_too_long =
        survey.frequency * step > 2 * phase_of_a_step && round < most_rounds;
    longest_step = std::min(longest_step, phase_of_a_step / survey.frequency);
    if (step_is_too_long && round > 1)
      continue;
    const SpaceBudget budget = budget_for(survey);
    const double error =
        budget.shape_weight * survey.total_shape + budget.growth_weight * survey.total_growth;
    // The search mesh may be far too
    // fine, and says little about the time step that the real one allows.

    if (round == most_rounds || (round > 1 && error <= nearly_fine_enough * budget.amount))
      return survey;
    // The margin keeps hanging nodes off the data.
    const double margin = survey.frequency > 0
                              ? std::min(std::numbers::pi / survey.frequency, time.end - time.start)
                              : 0;
    const Marking marking = mark(survey, budget, parameters.mesh_change.maximum_level, margin);
    MeshPlan next =
        plan_for(model.base, model.medium, parameters, marking.demands, time.start, margin);
    if (next.has_same_cells(plan))
      return survey;
    plan = std::move(next);
  }
}

Survey Reconnaissance::survey_initial_data(const SlabController &controller) {
  const double until = parameters.time.start + foresight(parameters, control, clock);
  return resolve([&](Solution &solution) { return survey_at_start(solution, until); },
                 [&](const Survey &survey) { return controller.space_budget(survey.norm); });
}

void Reconnaissance::run_pilot() {
  const double start = parameters.time.start, end = parameters.time.end;
  const bool has_formula = !parameters.equation.source.is_zero();
  const bool has_values = parameters.boundary.drives_the_wave();
  double until = has_formula || has_values ? end : start;
  for (const PointSource &source : parameters.sources)
    until = std::max(until, std::min(source.active_until, end));
  if (until == start)
    return;

  Demands demands =
      source_demands(model.geometry(), model.sources, parameters, start, end, roughness_of_sources);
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

  double travel_time = 0;
  for (const PointSource &source : parameters.sources)
    if (source.dominant_frequency > 0)
      travel_time = std::max(travel_time, periods_of_room / source.dominant_frequency);
  const std::unique_ptr<Solution> pilot =
      solution_on(plan_for(model.base, model.medium, parameters, demands, start, travel_time),
                  (until - start) / least_pilot_steps);
  pilot->start_from_initial_data(parameters, false);
  Clock own = clock;
  own.use(step);
  const long stride = std::max(1L, std::lround((until - start) / step / n_pilot_samples));
  double largest = 0;
  while (!own.finished() && own.time() < until) {
    pilot->scheme.step(own.time());
    if (++own.step % stride == 0 || own.finished()) {
      const Instant now = pilot->scheme.observe(own.time());
      const Norms &norms = pilot->estimator.norms();
      const double norm = now.energy_norm(norms);
      if (norm > largest) {
        largest = norm;
        control.expected_frequency = std::hypot(norms.norm(Norm::l2, now.applied_displacement()),
                                                norms.norm(Norm::energy, now.velocity)) /
                                     norm;
      }
    }
  }
  control.expected_norm = pilot_safety * largest;
}

} // namespace leapwave

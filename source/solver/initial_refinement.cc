#include <leapwave/adaptation/prescribed.h>
#include <leapwave/adaptation/source_size_field.h>
#include <leapwave/solver/initial_refinement.h>

namespace leapwave {
namespace {

/// The search for initial data starts from so many DoFs, which take a few hundredths of a second.
constexpr double search_dofs = 1e5, search_dofs_in_1d = 4e3;
/// A search adds up to three levels a round, so these reach any level.
constexpr int most_rounds = 12;
/// From an error within so many budgets, the last level can be predicted.
constexpr double nearly_fine_enough = 3;
/// The indicators look a step ahead at the source, which must be a small part of the run.
constexpr int least_steps_for_indicators = 64;
/// The indicators are taken at this ωΔt, which leaves room for a finer mesh to find a higher ω.
constexpr double phase_of_a_step = 0.5;

/// The pilot run has this relative error. Its point sources may be far rougher, as it needs only
/// their energy.
constexpr double roughness = 0.03, roughness_of_sources = 0.3;
/// It follows the driving in at least so many steps, and looks at the energy so often.
constexpr int least_pilot_steps = 200, n_pilot_samples = 50;
/// Its waves get so many periods to leave their sources before coarse cells turn them back.
constexpr double periods_of_room = 1.5;
/// Its N is taken so much lower, since one that is too large makes the run start again.
constexpr double pilot_safety = 0.9;

} // namespace

std::unique_ptr<Solution> InitialRefinement::solution_on(const MeshPlan &plan,
                                                         double longest_step) {
  const auto choose_step = [&](const StepLimits &limits) {
    control.stable_step = limits.automatic_step(HUGE_VAL);
    return step = clock.shortened(limits.automatic_step(
               std::min(longest_step, longest_step_for_sources(shot.given, settings.time))));
  };
  const Discretization own =
      shot.setup.discretize(std::make_shared<Mesh>(plan), settings.degree, choose_step);
  return std::make_unique<Solution>(shot, shot.setup.step_operators(own));
}

ErrorIndicators InitialRefinement::indicators_at_start(Solution &solution, double until) const {
  solution.start_from_initial_data(false);
  return compute_indicators(solution.marking_estimator(),
                            solution.integrator.observe(settings.time.start), until,
                            settings.time.end);
}

/// A narrow pulse may fall between the nodes of the base mesh, so the search starts on a finer one.
MeshPlan InitialRefinement::search_plan() const {
  const int dimension = settings.dimension;
  const double wanted_dofs = dimension == 1 ? search_dofs_in_1d : search_dofs;
  const double base_dofs = shot.setup.base.n_cells() * power(settings.degree, dimension);
  const int level = std::clamp(static_cast<int>(std::log2(wanted_dofs / base_dofs) / dimension), 0,
                               settings.mesh_change.maximum_level);
  const SplitRule least =
      level_rule(shot.setup.base, shot.setup.medium, settings, settings.time.start);
  return MeshPlan(shot.setup.base, [&](const Cell &cell) {
    return cell.level < shot.setup.base.level() + level || least(cell);
  });
}

ErrorIndicators
InitialRefinement::resolve(const std::function<ErrorIndicators(Solution &)> &indicators_on,
                           const std::function<SpaceBudget(const ErrorIndicators &)> &budget_for) {
  const TimeSettings &time = settings.time;
  MeshPlan plan = search_plan();
  double longest_step = (time.end - time.start) / least_steps_for_indicators;
  for (int round = 1;; ++round) {
    ErrorIndicators indicators = indicators_on(*solution_on(plan, longest_step));
    // The indicators see no frequency beyond 2/Δt, and local steps would allow a long one.
    const bool step_is_too_long =
        indicators.frequency * step > 2 * phase_of_a_step && round < most_rounds;
    longest_step = std::min(longest_step, phase_of_a_step / indicators.frequency);
    if (step_is_too_long && round > 1)
      continue;
    const SpaceBudget budget = budget_for(indicators);
    const double error = budget.shape_weight * indicators.total_shape +
                         budget.growth_weight * indicators.total_growth;
    // The search mesh may be far too fine, and says little about the time step that the real one
    // allows.

    if (round == most_rounds || (round > 1 && error <= nearly_fine_enough * budget.amount))
      return indicators;
    // The margin keeps hanging nodes off the data.
    const double margin =
        indicators.frequency > 0
            ? std::min(std::numbers::pi / indicators.frequency, time.end - time.start)
            : 0;
    const Marking marking = mark(indicators, budget, settings.mesh_change.maximum_level, margin);
    MeshPlan next = plan_for(shot.setup.base, shot.setup.medium, settings, marking.size_field,
                             time.start, margin);
    if (next.has_same_cells(plan))
      return indicators;
    plan = std::move(next);
  }
}

ErrorIndicators InitialRefinement::initial_indicators(const SlabController &controller) {
  const double until = settings.time.start + look_ahead_time(settings, control, clock);
  return resolve(
      [&](Solution &solution) { return indicators_at_start(solution, until); },
      [&](const ErrorIndicators &indicators) { return controller.space_budget(indicators.norm); });
}

void InitialRefinement::run_pilot() {
  const double start = settings.time.start, end = settings.time.end;
  const bool has_formula = !shot.given.source.is_zero();
  const bool has_values = settings.boundary.drives_the_wave();
  double until = has_formula || has_values ? end : start;
  for (const PointSource &source : shot.given.sources)
    until = std::max(until, std::min(source.active_until, end));
  if (until == start)
    return;

  SizeField size_field = source_size_field(shot.setup.geometry(), shot.sources, settings, start,
                                           end, roughness_of_sources);
  const auto add = [&](const std::function<ErrorIndicators(Solution &)> &indicators_on,
                       double shape, double growth) {
    const auto budget_for = [&](const ErrorIndicators &indicators) {
      return SpaceBudget{roughness * indicators.norm, shape, growth};
    };
    const ErrorIndicators indicators = resolve(indicators_on, budget_for);
    size_field.add(
        mark(indicators, budget_for(indicators), settings.mesh_change.maximum_level, 0).size_field);
  };
  if (has_formula)
    add([&](Solution &solution) { return source_indicators(solution.estimator, settings.time); }, 1,
        1);
  if (has_values)
    size_field.levels.push_back(with_own_levels(search_plan().cells()));
  if (!shot.given.initial_displacement.is_zero() || !shot.given.initial_velocity.is_zero())
    add(
        [&](Solution &solution) {
          ErrorIndicators indicators = indicators_at_start(solution, start);
          std::ranges::fill(indicators.source, 0);
          return indicators;
        },
        1, 1e-9 * (end - start));

  double travel_time = 0;
  for (const PointSource &source : shot.given.sources)
    if (source.dominant_frequency > 0)
      travel_time = std::max(travel_time, periods_of_room / source.dominant_frequency);
  const std::unique_ptr<Solution> pilot = solution_on(
      plan_for(shot.setup.base, shot.setup.medium, settings, size_field, start, travel_time),
      (until - start) / least_pilot_steps);
  pilot->start_from_initial_data(false);
  Clock own = clock;
  own.use(step);
  const long stride = std::max(1L, std::lround((until - start) / step / n_pilot_samples));
  double largest = 0;
  while (!own.finished() && own.time() < until) {
    pilot->integrator.step(own.time());
    if (++own.step % stride == 0 || own.finished()) {
      const StepSolution now = pilot->integrator.observe(own.time());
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

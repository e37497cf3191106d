#include <leapwave/adaptation/prescribed.h>
#include <leapwave/adaptation/source_demands.h>
#include <leapwave/base/parallel.h>
#include <leapwave/simulation/evaluation.h>
#include <leapwave/simulation/first_mesh.h>

namespace leapwave {

std::shared_ptr<Slab> Reconnaissance::slab_on(std::shared_ptr<const Mesh> mesh,
                                              double longest_step) {
  const Parameters &parameters = domain.parameters;
  return std::make_shared<Slab>(discretize(std::move(mesh), [&](const StepLimits &limits) {
    progress.control.stable_step = limits.automatic_step(HUGE_VAL);
    return step = progress.clock.shortened(
               limits.automatic_step(std::min(longest_step, longest_step_for_sources(parameters))));
  }));
}

/// A narrow pulse may fall between the nodes of the base mesh, so the search starts on a finer one.
std::shared_ptr<const Mesh> Reconnaissance::search_mesh() const {
  const Parameters &parameters = domain.parameters;
  const int dimension = domain.dimension();
  const double wanted_dofs = dimension == 1 ? 4e3 : 1e5;
  const double base_dofs =
      std::ldexp(domain.coarse.n_cells(), dimension * domain.coarse.base_level) *
      power(parameters.degree, dimension);
  const int level = std::clamp(static_cast<int>(std::log2(wanted_dofs / base_dofs) / dimension), 0,
                               parameters.mesh_change.maximum_level);
  const Forest::SplitRule least = level_rule(domain, parameters.time.start);
  return std::make_shared<Mesh>(domain, [&](const Cell &cell) {
    return cell.level < domain.coarse.base_level + level || least(cell);
  });
}

Survey Reconnaissance::resolve(const std::function<Survey(Slab &)> &survey_on,
                               const std::function<SpaceBudget(const Survey &)> &budget_for) {
  const Parameters::Time &time = domain.parameters.time;
  std::shared_ptr<const Mesh> mesh = search_mesh();
  constexpr int most_rounds = 12;
  for (int round = 1;; ++round) {
    Survey survey = survey_on(*slab_on(mesh, (time.end - time.start) / 64));
    const SpaceBudget budget = budget_for(survey);
    const double error =
        budget.shape_weight * survey.total_shape + budget.growth_weight * survey.total_growth;
    // From nearly fine enough, the last levels can be predicted. The search mesh may be far too
    // fine, and says little about the time step that the real one allows.
    if (round == most_rounds || (round > 1 && error <= 3 * budget.amount))
      return survey;
    std::shared_ptr<const Mesh> next =
        mesh_for(domain, mark(survey, budget, 0).demands, time.start, 0);
    if (next->has_same_cells(*mesh))
      return survey;
    mesh = std::move(next);
  }
}

Survey Reconnaissance::survey_initial_data(const SlabController &controller) {
  const double start = domain.parameters.time.start;
  const double known_norm = progress.control.largest_norm;
  return resolve(
      [&](Slab &slab) {
        slab.start_from_initial_data();
        return take_survey(slab.estimator, slab.leapfrog.observe(start),
                           start + controller.duration());
      },
      [&](const Survey &survey) {
        // The norm on a mesh that does not resolve the data is not to be remembered.
        progress.control.largest_norm = known_norm;
        return controller.space_budget(survey.norm);
      });
}

void Reconnaissance::run_pilot() {
  const Parameters &parameters = domain.parameters;
  const double start = parameters.time.start, end = parameters.time.end;
  const bool has_formula = !parameters.equation.source.is_zero();
  const bool has_values = !parameters.boundary.dirichlet_value.is_zero();
  double until = has_formula || has_values ? end : start;
  for (const PointSource &source : parameters.sources)
    until = std::max(until, std::min(source.active_until, end));
  if (until == start)
    return;

  constexpr double roughness = 0.03;
  Demands demands = source_demands(domain, start, end, 10 * roughness);
  const auto add = [&](const std::function<Survey(Slab &)> &survey_on, double shape,
                       double growth) {
    const auto budget_for = [&](const Survey &survey) {
      return SpaceBudget{roughness * survey.norm, shape, growth};
    };
    const Survey survey = resolve(survey_on, budget_for);
    demands.add(mark(survey, budget_for(survey), 0).demands);
  };
  if (has_formula)
    add([](Slab &slab) { return survey_source(slab.estimator); }, 1, 1);
  if (has_values)
    demands.levels.push_back(with_own_levels(search_mesh()->cells()));
  if (!parameters.equation.initial_displacement.is_zero() ||
      !parameters.equation.initial_velocity.is_zero())
    add(
        [&](Slab &slab) {
          slab.start_from_initial_data();
          Survey survey = take_survey(slab.estimator, slab.leapfrog.observe(start), start);
          std::ranges::fill(survey.source, 0);
          return survey;
        },
        1, 1e-9 * (end - start));

  // The waves get room to leave their sources before coarse cells turn them back.
  double travel_time = 0;
  for (const PointSource &source : parameters.sources)
    if (source.dominant_frequency > 0)
      travel_time = std::max(travel_time, 1.5 / source.dominant_frequency);
  const std::shared_ptr<Slab> slab =
      slab_on(mesh_for(domain, demands, start, travel_time), (until - start) / 200);
  slab->start_from_initial_data();
  Clock clock = progress.clock;
  clock.use(step);
  const long stride = std::max(1L, std::lround((until - start) / step / 50));
  double largest = 0;
  while (!clock.finished() && clock.time() < until) {
    slab->leapfrog.step(clock.time());
    if (++clock.step % stride == 0 || clock.finished()) {
      const Instant now = slab->leapfrog.observe(clock.time());
      const Norms &norms = slab->estimator.norms();
      const double norm = now.energy_norm(norms);
      if (norm > largest) {
        largest = norm;
        progress.control.expected_frequency =
            std::hypot(norms.norm(Norm::l2, now.applied_displacement),
                       norms.norm(Norm::energy, now.velocity)) /
            norm;
      }
    }
  }
  progress.control.expected_norm = 0.9 * largest;
}

} // namespace leapwave

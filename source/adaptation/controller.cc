#include <leapwave/adaptation/controller.h>
#include <leapwave/adaptation/remesh_cost.h>
#include <leapwave/adaptation/source_size_field.h>

#include <leapwave/estimation/sharp_bound.h>

namespace leapwave {
namespace {

/// Plans aim at this share of the tolerance. The rest absorbs what they do not foresee.
constexpr double aim = 0.85;
/// A mesh change, and all evaluations of a run, cost so many leapfrog steps.
constexpr double change_cost_in_sweeps = 1400;
constexpr double estimation_cost_in_sweeps = 1600;
/// The first mesh's error of shape counts twice in the initial part, and once more at each moment.
constexpr double first_shape_weight = 3;
/// The time part is kept so much room beyond its last rate, as it swings with the wave's phase.
constexpr double room_for_time = 1.5;
/// Meshes are planned as if this share of the run were left at least. Spending all savings near the
/// end would coarsen parts of a wave, which makes more noise than it saves work.
constexpr double least_rest = 0.6;
/// A change stirs the finest cells at a singular corner, and shorter steps or a repeat often
/// follow.
constexpr double dearer_with_corners = 4;
/// The cells that waves get may be a little larger than they ask, and their limit is known roughly.
constexpr double room_for_the_step = 1.2;
/// Each change of Δt adds to the estimate, so a mesh that stays gets a longer one only for this
/// gain.
constexpr double gain_on_same_mesh = 1.25;
/// A small run may spend this, about a hundredth of a second, on a mesh that follows its wave.
constexpr double negligible_dof_steps = 2e6;
/// A mesh may fill this share of the memory, as a change holds two meshes and copies.
constexpr double memory_share = 0.15;
/// Checkpoints and verdicts fall between slabs, and a refusal repeats one, so a run has several.
constexpr int least_slabs = 8;
/// Nor may a slab take much more than ten minutes on one core.
constexpr double most_dof_updates = 5e11;

/// Work goes like 1/(h^d Δt), and the errors like h^k and Δt^p. This share makes it least.
double share_of_time(const AdaptationSettings &settings) {
  return 1 / (1 + 1. * settings.time.order * settings.dimension / settings.degree);
}

/// Estimates the stable step of a cube with this crossing time, to a few per cent.
double typical_step(const AdaptationSettings &settings, double crossing_time) {
  const double k = settings.degree;
  return settings.time.courant_number * settings.time.scheme().stability_factor * 3 /
         (k * k + k + 1) * crossing_time / settings.dimension;
}

/// Predicts the coefficient of a point source's waves, before any indicator has seen them.
double time_coefficient_of(const PointSource &source, int order, double norm) {
  // The time part weighs the upper part of the wavelet's band.
  constexpr double band = 1.3;
  const double frequency = band * 2 * std::numbers::pi * source.dominant_frequency;
  return time_coefficient_at(order, std::pow(frequency, 3) * norm / (12 * std::numbers::sqrt2),
                             frequency);
}

} // namespace

double look_ahead_time(const AdaptationSettings &settings, const ControlState &state,
                       const Clock &clock) {
  return std::min(clock.end - clock.time(),
                  std::max(2 * state.duration, (clock.end - settings.time.start) / 2));
}

SlabController::SlabController(const AdaptationSettings &settings, const BaseMesh &base,
                               const Medium &medium, const Sources &sources, ControlState &state,
                               const Clock &clock, const SharpBound &spent,
                               const Discretization *present)
    : settings(settings), base(base), medium(medium), sources(sources), state(state), clock(clock),
      spent(spent), present(present), remaining(clock.end - clock.time()) {}

double SlabController::change_cost(double step) const {
  const double sweeps_in_a_step = settings.time.scheme().n_sweeps,
               n_steps = (clock.end - settings.time.start) / step;
  return change_cost_in_sweeps / (sweeps_in_a_step + estimation_cost_in_sweeps / n_steps);
}

double SlabController::available(double norm) const {
  const double whole = settings.mesh_change.tolerance * std::max(state.norm(), norm);
  return std::max(aim * whole - accumulated(spent), (whole - accumulated(spent)) / 2);
}

SpaceBudget SlabController::space_budget(double norm) const {
  const double whole = available(norm);
  double for_time = share_of_time(settings) * whole;
  // What the longest stable step cannot spend goes to the mesh.
  if (const double step = settings.time.step > 0 ? settings.time.step : state.stable_step;
      state.time_coefficient > 0)
    for_time =
        std::min(for_time, room_for_time * state.time_coefficient * to_the_order(step) * remaining);
  return {whole - for_time, state.shape_gain * (present == nullptr ? first_shape_weight : 1),
          state.growth_gain * std::max(remaining, least_rest * (clock.end - settings.time.start))};
}

double SlabController::time_budget() const {
  return available() * share_of_time(settings);
}

double SlabController::wanted_step(const ErrorIndicators &indicators) const {
  double coefficient =
      std::max({state.time_coefficient, indicators.time_coefficient + indicators.source_coefficient,
                least_time_coefficient});
  for (const PointSource &source : settings.shot.sources)
    if (source.active_from < clock.time() + horizon && source.active_until > clock.time())
      coefficient =
          std::max(coefficient, time_coefficient_of(source, settings.time.order, state.norm()));
  const double accurate =
      coefficient > 0 && time_budget() > 0
          ? std::pow(time_budget() / (remaining * coefficient), 1. / settings.time.order)
          : HUGE_VAL;
  return std::min({accurate, longest_step_for_sources(settings.shot, settings.time),
                   (clock.end - settings.time.start) / (least_slabs * least_steps_in_a_slab)});
}

double SlabController::choose_step(const StepLimits &limits, double wanted) {
  state.stable_step = limits.automatic_step(step_of_the_waves);
  if (settings.time.step > 0)
    return present != nullptr ? present->time_step : clock.shortened(settings.time.step);
  return clock.shortened(limits.automatic_step(wanted));
}

SizeField SlabController::forcing_size_field(double span) const {
  const double begin = clock.time(), error = settings.mesh_change.tolerance * source_share;
  SizeField size_field =
      source_size_field(base.geometry(), sources, settings, begin, begin + span, error);
  size_field.add(boundary_size_field(base.geometry(), medium, settings, begin, begin + span, error,
                                     state.expected_frequency));
  return size_field;
}

SizeField SlabController::size_field_for(double span) const {
  SizeField size_field = forcing_size_field(span);
  size_field.regions.insert(size_field.regions.end(), marking.size_field.regions.begin(),
                            marking.size_field.regions.end());
  size_field.add(extra_size_field);
  size_field.eases_at_absorbing_faces = true;
  if (n_refusals > 0)
    size_field.make_conservative();
  return size_field;
}

double SlabController::choose_horizon(const ErrorIndicators &indicators, double step) const {
  if (settings.mesh_change.interval > 0)
    return std::min(remaining, static_cast<double>(settings.mesh_change.interval) * step);
  const auto sampled = [&](double span) {
    return expected_cells(base, medium, settings, size_field_for(span), clock.time(), span);
  };
  // Singularities and source formulas have cells that no size region asks for.
  const double staying = std::max(0., marking.n_cells - sampled(0));
  double longest =
      settings.shot.source.is_zero() ? remaining : look_ahead_time(settings, state, clock);
  if (settings.mesh_change.level.depends_on_time())
    longest = std::min(longest, (clock.end - settings.time.start) / least_slabs);
  return best_horizon(
      {[&](double span) { return staying + sampled(span); }, remaining, longest, step,
       change_cost(step) * (singular_corners(base, medium).empty() ? 1 : dearer_with_corners),
       memory_share * base.limit().n_cells, present == nullptr,
       settings.dimension > 1 && !indicators.medium_is_uniform && present == nullptr,
       negligible_dof_steps / power(settings.degree, settings.dimension)});
}

double SlabController::finest_crossing_time(const ErrorIndicators &indicators,
                                            const SpaceBudget &budget) const {
  double crossing_time = even_crossing_time(indicators, budget);
  for (const SizeRegion &region : forcing_size_field(remaining).regions)
    if (!region.stays)
      crossing_time = std::min(crossing_time, region.crossing_time);
  return crossing_time;
}

SpaceBudget SlabController::settle_budget(const ErrorIndicators &indicators) {
  state.largest_norm = std::max(state.largest_norm, indicators.norm);
  horizon = remaining;
  if (present != nullptr)
    return space_budget();
  // The indicators' own mesh may be far coarser or finer than the first.
  state.stable_step =
      std::min(remaining, typical_step(settings, finest_crossing_time(indicators, space_budget())));
  if (settings.shot.sources.empty())
    state.time_coefficient = indicators.time_coefficient + indicators.source_coefficient;
  return space_budget();
}

std::optional<MeshPlan> SlabController::plan_mesh(const ErrorIndicators &indicators, double step) {
  const SpaceBudget budget = settle_budget(indicators);
  const double crossing_time = finest_crossing_time(indicators, budget);
  step_of_the_waves = room_for_the_step * typical_step(settings, crossing_time);
  if (settings.time.step == 0)
    step = std::min(wanted_step(indicators), state.stable_step);
  // Size regions are joined by how far they travel, which is not known yet.
  marking =
      mark(indicators, budget, settings.mesh_change.maximum_level,
           std::min(remaining, state.duration > 0 ? state.duration : change_cost(step) * step / 4));
  state.planned_amount = budget.amount;
  state.planned_shape = marking.shape;
  state.planned_growth = marking.growth;

  horizon = std::max(choose_horizon(indicators, step), std::min(remaining, step));
  state.duration = state.mesh_lasts = horizon;
  state.highest_elliptic = 0;
  expected_step = step;
  accurate_step = std::min({wanted_step(indicators), step_of_the_waves,
                            settings.mesh_change.interval > 0 ? step : horizon});

  SizeField size_field = size_field_for(horizon);
  size_field.add({.regions = corner_regions(
                      base, medium, settings, crossing_time,
                      expected_cells(base, medium, settings, size_field, clock.time(), horizon))});
  size_field.levels.insert(size_field.levels.end(), marking.size_field.levels.begin(),
                           marking.size_field.levels.end());
  MeshPlan plan = plan_for(base, medium, settings, size_field, clock.time(), horizon);
  if (present == nullptr)
    return plan;

  // A change that only coarsens must save more steps' worth of work than it costs.
  const double saving = 1 - static_cast<double>(plan.n_global_cells()) /
                                static_cast<double>(present->mesh().n_global_cells());
  const bool keeps_mesh =
      saving * horizon / step < change_cost(step) / 2 && refines(present->mesh(), plan);
  return keeps_mesh ? std::nullopt : std::optional(std::move(plan));
}

long SlabController::count_steps(const Mesh &mesh, double step) {
  const double n_dofs =
      static_cast<double>(mesh.n_global_cells()) * power(settings.degree, settings.dimension);
  const double longest = settings.mesh_change.interval > 0
                             ? HUGE_VAL
                             : std::min((clock.end - settings.time.start) / least_slabs,
                                        most_dof_updates / n_dofs * step);
  const double lasts = std::min(state.mesh_lasts, remaining);
  const double length = lasts / std::max(1., std::round(lasts / longest));
  long n_steps = std::max(1L, std::lround(length / step));
  if (settings.mesh_change.interval > 0)
    n_steps = std::min(n_steps, settings.mesh_change.interval);
  planned_step = step;
  planned_length = static_cast<double>(n_steps) * step;
  used = {};
  return n_steps;
}

long SlabController::keep_plan() {
  planned_mesh = present->space().shared_mesh();
  horizon = state.mesh_lasts;
  return count_steps(*planned_mesh, present->time_step);
}

SlabSteps SlabController::plan_steps(const std::shared_ptr<const Mesh> &mesh,
                                     const Discretizer &discretize) {
  const bool keeps_mesh = present != nullptr && mesh == present->space().shared_mesh();
  SlabSteps result;
  if (!keeps_mesh || present->time_step > std::max(expected_step, accurate_step) ||
      gain_on_same_mesh * present->time_step < expected_step)
    result.discretization = discretize(mesh, settings.degree, [&](const StepLimits &limits) {
      return choose_step(limits, accurate_step);
    });
  if (keeps_mesh && result.discretization && result.discretization->time_step == present->time_step)
    result.discretization.reset();

  const double new_step = (result.discretization ? *result.discretization : *present).time_step;
  note_if_repeated(*mesh, new_step);
  planned_mesh = mesh;
  result.n_steps = count_steps(*mesh, new_step);
  return result;
}

} // namespace leapwave

#include <leapwave/adaptation/controller.h>
#include <leapwave/adaptation/corners.h>
#include <leapwave/adaptation/horizon.h>
#include <leapwave/adaptation/source_demands.h>

#include <leapwave/estimation/sharp_bound.h>

#include <numbers>

namespace leapwave {
namespace {

/// The share of the tolerance that plans aim at. The rest absorbs what they do not foresee.
constexpr double aim = 0.85;
/// What a mesh change costs, and what all evaluations of a run do, in leapfrog steps.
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
/// About a hundredth of a second, which a small run may spend on a mesh that follows its wave.
constexpr double negligible_dof_steps = 2e6;
/// Of the cells that could just fit into the memory. A change holds two meshes, and copies.
constexpr double memory_share = 0.15;
/// Checkpoints and verdicts fall between slabs, and a refusal repeats one, so a run has several.
constexpr int least_slabs = 8;
/// Nor may a slab take much more than ten minutes on one core.
constexpr double most_dof_updates = 5e11;

/// Work goes like 1/(h^d Δt), and the errors like h^k and Δt^p. This share makes it least.
double share_of_time(const Parameters &parameters) {
  return 1 / (1 + 1. * parameters.time.order * parameters.dimension / parameters.degree);
}

/// The stable step of a cube with this crossing time, to a few per cent.
double typical_step(const Parameters &parameters, double crossing_time) {
  const double k = parameters.degree;
  return parameters.time.courant_number * (parameters.time.order == 4 ? std::numbers::sqrt3 : 1) *
         3 / (k * k + k + 1) * crossing_time / parameters.dimension;
}

/// Of the waves that a point source sends out, before any survey has seen them.
double time_coefficient_of(const PointSource &source, int order, double norm) {
  // The time part weighs the upper part of the wavelet's band.
  constexpr double band = 1.3;
  const double frequency = band * 2 * std::numbers::pi * source.dominant_frequency;
  return time_coefficient_at(order, std::pow(frequency, 3) * norm / (12 * std::numbers::sqrt2),
                             frequency);
}

} // namespace

double foresight(const Parameters &parameters, const ControlState &state, const Clock &clock) {
  return std::min(clock.end - clock.time(),
                  std::max(2 * state.duration, (clock.end - parameters.time.start) / 2));
}

SlabController::SlabController(const Parameters &parameters, const BaseMesh &base,
                               const Medium &medium, const Sources &sources, ControlState &state,
                               const Clock &clock, const SharpBound &spent,
                               const Discretization *present)
    : parameters(parameters), base(base), medium(medium), sources(sources), state(state),
      clock(clock), spent(spent), present(present), remaining(clock.end - clock.time()) {}

double SlabController::change_cost(double step) const {
  const double sweeps_in_a_step = parameters.time.order / 2.,
               n_steps = (clock.end - parameters.time.start) / step;
  return change_cost_in_sweeps / (sweeps_in_a_step + estimation_cost_in_sweeps / n_steps);
}

double SlabController::available(double norm) const {
  const double whole = parameters.mesh_change.tolerance * std::max(state.norm(), norm);
  return std::max(aim * whole - accumulated(spent), (whole - accumulated(spent)) / 2);
}

SpaceBudget SlabController::space_budget(double norm) const {
  const double whole = available(norm);
  double for_time = share_of_time(parameters) * whole;
  // What the longest stable step cannot spend goes to the mesh.
  if (const double step = parameters.time.step > 0 ? parameters.time.step : state.stable_step;
      state.time_coefficient > 0)
    for_time =
        std::min(for_time, room_for_time * state.time_coefficient * to_the_order(step) * remaining);
  return {whole - for_time, state.shape_gain * (present == nullptr ? first_shape_weight : 1),
          state.growth_gain *
              std::max(remaining, least_rest * (clock.end - parameters.time.start))};
}

double SlabController::time_budget() const {
  return available() * share_of_time(parameters);
}

double SlabController::wanted_step(const Survey &survey) const {
  double coefficient =
      std::max({state.time_coefficient, survey.time_coefficient + survey.source_coefficient,
                least_time_coefficient});
  for (const PointSource &source : parameters.sources)
    if (source.active_from < clock.time() + horizon && source.active_until > clock.time())
      coefficient =
          std::max(coefficient, time_coefficient_of(source, parameters.time.order, state.norm()));
  const double accurate =
      coefficient > 0 && time_budget() > 0
          ? std::pow(time_budget() / (remaining * coefficient), 1. / parameters.time.order)
          : HUGE_VAL;
  return std::min({accurate, longest_step_for_sources(parameters),
                   (clock.end - parameters.time.start) / (least_slabs * least_steps_in_a_slab)});
}

double SlabController::choose_step(const StepLimits &limits, double wanted) {
  state.stable_step = limits.automatic_step(step_of_the_waves);
  if (parameters.time.step > 0)
    return present != nullptr ? present->time_step : clock.shortened(parameters.time.step);
  return clock.shortened(limits.automatic_step(wanted));
}

Demands SlabController::driving_demands(double span) const {
  const double begin = clock.time(), error = parameters.mesh_change.tolerance * source_share;
  Demands demands =
      source_demands(base.geometry(), sources, parameters, begin, begin + span, error);
  demands.add(boundary_demands(base.geometry(), medium, parameters, begin, begin + span, error,
                               state.expected_frequency));
  return demands;
}

Demands SlabController::demands_for(double span) const {
  Demands demands = driving_demands(span);
  demands.beacons.insert(demands.beacons.end(), marking.demands.beacons.begin(),
                         marking.demands.beacons.end());
  demands.add(further_demands);
  demands.eases_at_absorbing_faces = true;
  if (n_refusals > 0)
    demands.take_no_chances();
  return demands;
}

double SlabController::choose_horizon(const Survey &survey, double step) const {
  if (parameters.mesh_change.interval > 0)
    return std::min(remaining, static_cast<double>(parameters.mesh_change.interval) * step);
  const auto sampled = [&](double span) {
    return expected_cells(base, medium, parameters, demands_for(span), clock.time(), span);
  };
  // Singularities and source formulas have cells that no beacon asks for.
  const double staying = std::max(0., marking.n_cells - sampled(0));
  double longest =
      parameters.equation.source.is_zero() ? remaining : foresight(parameters, state, clock);
  if (parameters.mesh_change.level.depends_on_time())
    longest = std::min(longest, (clock.end - parameters.time.start) / least_slabs);
  return best_horizon(
      {[&](double span) { return staying + sampled(span); }, remaining, longest, step,
       change_cost(step) * (singular_corners(base, medium).empty() ? 1 : dearer_with_corners),
       memory_share * base.limit().n_cells, present == nullptr,
       parameters.dimension > 1 && !survey.medium_is_uniform && present == nullptr,
       negligible_dof_steps / power(parameters.degree, parameters.dimension)});
}

double SlabController::finest_crossing_time(const Survey &survey, const SpaceBudget &budget) const {
  double crossing_time = even_crossing_time(survey, budget);
  for (const Beacon &beacon : driving_demands(remaining).beacons)
    if (!beacon.stays)
      crossing_time = std::min(crossing_time, beacon.crossing_time);
  return crossing_time;
}

SpaceBudget SlabController::settle_budget(const Survey &survey) {
  state.largest_norm = std::max(state.largest_norm, survey.norm);
  horizon = remaining;
  if (present != nullptr)
    return space_budget();
  // The survey's own mesh may be far coarser or finer than the first.
  state.stable_step =
      std::min(remaining, typical_step(parameters, finest_crossing_time(survey, space_budget())));
  if (parameters.sources.empty())
    state.time_coefficient = survey.time_coefficient + survey.source_coefficient;
  return space_budget();
}

std::optional<MeshPlan> SlabController::plan_mesh(const Survey &survey, double step) {
  const SpaceBudget budget = settle_budget(survey);
  const double crossing_time = finest_crossing_time(survey, budget);
  step_of_the_waves = room_for_the_step * typical_step(parameters, crossing_time);
  if (parameters.time.step == 0)
    step = std::min(wanted_step(survey), state.stable_step);
  // Beacons are joined by how far they travel, which is not known yet.
  marking =
      mark(survey, budget, parameters.mesh_change.maximum_level,
           std::min(remaining, state.duration > 0 ? state.duration : change_cost(step) * step / 4));
  state.planned_amount = budget.amount;
  state.planned_shape = marking.shape;
  state.planned_growth = marking.growth;

  horizon = std::max(choose_horizon(survey, step), std::min(remaining, step));
  state.duration = state.mesh_lasts = horizon;
  state.highest_elliptic = 0;
  expected_step = step;
  accurate_step = std::min({wanted_step(survey), step_of_the_waves,
                            parameters.mesh_change.interval > 0 ? step : horizon});

  Demands demands = demands_for(horizon);
  demands.add({.beacons = corner_beacons(
                   base, medium, parameters, crossing_time,
                   expected_cells(base, medium, parameters, demands, clock.time(), horizon))});
  demands.levels.insert(demands.levels.end(), marking.demands.levels.begin(),
                        marking.demands.levels.end());
  MeshPlan plan = plan_for(base, medium, parameters, demands, clock.time(), horizon);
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
      static_cast<double>(mesh.n_global_cells()) * power(parameters.degree, parameters.dimension);
  const double longest = parameters.mesh_change.interval > 0
                             ? HUGE_VAL
                             : std::min((clock.end - parameters.time.start) / least_slabs,
                                        most_dof_updates / n_dofs * step);
  const double lasts = std::min(state.mesh_lasts, remaining);
  const double length = lasts / std::max(1., std::round(lasts / longest));
  long n_steps = std::max(1L, std::lround(length / step));
  if (parameters.mesh_change.interval > 0)
    n_steps = std::min(n_steps, parameters.mesh_change.interval);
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
    result.discretization = discretize(mesh, parameters.degree, [&](const StepLimits &limits) {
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

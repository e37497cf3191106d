#include <leapwave/adaptation/controller.h>
#include <leapwave/adaptation/source_demands.h>
#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/estimation/sharp_bound.h>

#include <numbers>

namespace leapwave {
namespace {

/// The share of the tolerance that plans aim at.
constexpr double aim = 0.85;
/// What a mesh change costs, in steps on the same mesh.
constexpr double change_cost = 800;
/// The first mesh's error of shape counts twice in the initial part, and once more at each moment.
constexpr double first_shape_weight = 3;
constexpr int least_slabs = 8, least_steps_in_a_slab = 8, most_refusals = 16;
/// Checkpoints fall between slabs, so none may take much more than ten minutes on one core.
constexpr double most_dof_updates = 5e11;

double elliptic(const SharpBound &parts) {
  return std::max(parts.elliptic_displacement, parts.elliptic_velocity);
}

/// Work goes like 1/(h^d Δt), and the errors like h^k and Δt^p. This share makes it least.
double share_of_time(const Parameters &parameters) {
  const double order = parameters.time.order;
  return std::max(0.6 / order, 1 / (1 + order * parameters.dimension / parameters.degree));
}

/// Rises at once and falls slowly, so that one quiet slab does not undo the mesh. A still larger
/// gain would be due to noise, which refinement only feeds.
void follow(double &gain, double measured) {
  gain = std::clamp(measured > gain ? std::min(measured, 3 * gain)
                                    : gain * std::cbrt(std::max(measured / gain, 0.2)),
                    0.35, 6.);
}

} // namespace

SlabController::SlabController(const Parameters &parameters, const BaseMesh &base,
                               const Medium &medium, const Sources &sources, ControlState &state,
                               const Clock &clock, const SharpBound &spent,
                               const Discretization *present)
    : parameters(parameters), base(base), medium(medium), sources(sources), state(state),
      clock(clock), spent(spent), present(present), remaining(clock.end - clock.time()) {
  const double longest = (clock.end - parameters.time.start) / least_slabs;
  length = state.duration > 0 ? std::min(state.duration, longest) : longest;
  if (remaining < 1.3 * length)
    length = remaining;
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
    for_time = std::min(for_time, 1.5 * state.time_coefficient * to_the_order(step) * remaining);
  const double for_changes = std::min(state.change_rate * remaining, 0.25 * whole);
  return {whole - for_time - for_changes,
          state.shape_gain * (present == nullptr ? first_shape_weight : 1),
          state.growth_gain * remaining};
}

/// What the mesh left unused in the last slab goes to the time step, in part.
double SlabController::time_budget() const {
  const double share = share_of_time(parameters);
  const double unused = n_refusals == 0 ? std::max(0., 1 - state.space_use) : 0;
  return available() * (share + 0.6 * (1 - share) * unused);
}

double SlabController::wanted_step(const Survey &survey) const {
  double coefficient =
      std::max({state.time_coefficient, survey.time_coefficient + survey.source_coefficient,
                least_time_coefficient});
  for (const PointSource &source : parameters.sources)
    if (source.active_from < clock.time() + length && source.active_until > clock.time()) {
      const double frequency = 1.3 * 2 * std::numbers::pi * source.dominant_frequency;
      coefficient = std::max(
          coefficient, time_coefficient_at(parameters.time.order,
                                           std::pow(frequency, 3) * state.norm() / 17, frequency));
    }
  const double accurate =
      coefficient > 0 && time_budget() > 0
          ? std::pow(time_budget() / (remaining * coefficient), 1. / parameters.time.order)
          : HUGE_VAL;
  return std::min({accurate, longest_step_for_sources(parameters),
                   (clock.end - parameters.time.start) / (least_slabs * least_steps_in_a_slab)});
}

double SlabController::choose_step(const StepLimits &limits, double wanted, bool is_new_mesh) {
  state.stable_step = limits.automatic_step(HUGE_VAL);
  if (parameters.time.step > 0)
    return present != nullptr ? present->time_step : clock.shortened(parameters.time.step);
  const double step = limits.automatic_step(wanted);
  // Each change of Δt adds to the estimate.
  if (is_new_mesh && present != nullptr && present->time_step <= step &&
      1.1 * present->time_step > step)
    return present->time_step;
  return clock.shortened(step);
}

std::optional<MeshPlan> SlabController::plan_mesh(const Survey &survey, double step) {
  state.largest_norm = std::max(state.largest_norm, survey.norm);
  const SpaceBudget budget = space_budget();
  if (parameters.time.step == 0)
    step = std::min(wanted_step(survey), state.stable_step);
  if (parameters.mesh_change.interval > 0)
    length = std::min(remaining, static_cast<double>(parameters.mesh_change.interval) * step);
  else if (state.duration == 0 && survey.norm > state.norm() / 10 && survey.frequency > 0 &&
           n_refusals == 0)
    length =
        std::min(length, std::sqrt(2 * std::numbers::pi / survey.frequency * change_cost * step));
  length = std::max(length, std::min(remaining, step));
  expected_step = step;
  accurate_step =
      std::min(wanted_step(survey), parameters.mesh_change.interval > 0 ? step : length);

  marking = mark(survey, budget, parameters.mesh_change.maximum_level, length);
  planned_amount = budget.amount;
  Demands demands = source_demands(base.geometry(), sources, parameters, clock.time(),
                                   clock.time() + length, parameters.mesh_change.tolerance / 4);
  demands.add(boundary_demands(base.geometry(), medium, parameters, clock.time(),
                               clock.time() + length, parameters.mesh_change.tolerance / 4,
                               state.expected_frequency));
  demands.add(marking.demands);
  demands.add(further_demands);
  MeshPlan plan = plan_for(base, medium, parameters, demands, clock.time(), length);
  choose_next_duration(plan, step);

  // A change that only coarsens must save more steps' worth of work than it costs.
  const double saving = present == nullptr
                            ? 1
                            : 1 - static_cast<double>(plan.n_global_cells()) /
                                      static_cast<double>(present->mesh().n_global_cells());
  const bool keeps_mesh =
      present != nullptr &&
      (saving < 0.1 || (saving < 0.4 && saving * length / step < change_cost)) &&
      refines(present->mesh(), plan);
  return keeps_mesh ? std::nullopt : std::optional(std::move(plan));
}

SlabSteps SlabController::plan_steps(const std::shared_ptr<const Mesh> &mesh,
                                     const Discretizer &discretize) {
  const bool keeps_mesh = present != nullptr && mesh == present->space().shared_mesh();
  SlabSteps result;
  if (!keeps_mesh || present->time_step > 1.05 * std::max(expected_step, accurate_step) ||
      1.25 * present->time_step < expected_step)
    result.discretization = discretize(mesh, parameters.degree, [&](const StepLimits &limits) {
      return choose_step(limits, accurate_step, !keeps_mesh);
    });
  if (keeps_mesh && result.discretization && result.discretization->time_step == present->time_step)
    result.discretization.reset();

  const double new_step = (result.discretization ? *result.discretization : *present).time_step;
  if (n_refusals > 0 && mesh->has_same_cells(*planned_mesh) && new_step > 0.99 * planned_step &&
      (held_back || n_refusals > most_refusals / 2))
    is_last_resort = true;
  planned_mesh = mesh;
  planned_step = new_step;
  result.n_steps = std::max(1L, static_cast<long>(length / new_step + 1e-6));
  if (parameters.mesh_change.interval > 0)
    result.n_steps = std::min(result.n_steps, parameters.mesh_change.interval);
  planned_length = static_cast<double>(result.n_steps) * new_step;
  used = {};
  return result;
}

/// With n₀ cells under the wave and a n more for each unit of time that it may travel, the work per
/// unit of time goes like (n₀ + a τ)(1 + cost Δt/τ), which is least at τ² = n₀ cost Δt/a.
void SlabController::choose_next_duration(const MeshPlan &mesh, double step) {
  const auto n_cells = static_cast<double>(mesh.n_global_cells());
  const double slope = (n_cells - marking.n_cells) / length;
  const double best =
      slope > 0 ? std::sqrt(marking.n_cells * change_cost * step / slope) : HUGE_VAL;
  const double affordable =
      most_dof_updates / (n_cells * power(parameters.degree, parameters.dimension)) * step;
  state.duration = std::min(std::clamp(best, length / 2, 2 * length), affordable);
}

bool SlabController::accepts(const SharpBound &moment) {
  using B = SharpBound;
  for (const auto part : {&B::initial, &B::space, &B::time, &B::data, &B::mesh_change})
    used.*part = moment.*part - spent.*part;
  used.elliptic_displacement = std::max(elliptic(used), elliptic(moment));
  const double left = parameters.mesh_change.tolerance * state.norm() - accumulated(spent);
  const double share = std::min(1., planned_length / remaining);
  if (is_last_resort)
    return accumulated(used) + elliptic(moment) <= left;
  return accumulated(used) <=
             left * (std::min(0.08, share) + 1.5 * share + (present == nullptr ? 0.2 : 0)) &&
         accumulated(used) + elliptic(moment) <= left * (0.99 - 0.1 * (1 - share));
}

void SlabController::learn(const Survey &survey) {
  const double due_to_step =
      std::min(used.data, survey.source_coefficient * to_the_order(planned_step) * planned_length);
  // The survey's figures do not swing with the wave's phase, as those of a short slab do.
  const double shape = std::max(elliptic(used), survey.total_shape / std::sqrt(2));
  const double growth =
      std::max((used.space + used.data - due_to_step) / planned_length, survey.total_growth / 2);
  if (marking.shape > 1e-3 * planned_amount)
    follow(state.shape_gain, shape / marking.shape);
  if (marking.growth * remaining > 1e-3 * planned_amount)
    follow(state.growth_gain, growth / marking.growth);
  state.time_coefficient =
      (used.time + due_to_step) / (planned_length * to_the_order(planned_step));
  state.change_rate = (state.change_rate + used.mesh_change / planned_length) / 2;
  state.space_use = planned_amount > 0 ? (shape + growth * remaining) / planned_amount : 1;
}

void SlabController::tighten(const Survey &survey, double now) {
  state.largest_norm = std::max(state.largest_norm, survey.norm);
  const Marking there = mark(survey, space_budget(), parameters.mesh_change.maximum_level, length);
  held_back = there.held_back ? there.held_back : marking.held_back;
  if (is_last_resort)
    give_up(now);
  is_last_resort = ++n_refusals >= most_refusals;

  // How far each kind of error would go beyond its plan if it went on like this.
  const double elapsed = now - clock.time(), step_factor = to_the_order(planned_step);
  const double due_to_step = std::min(used.data, survey.source_coefficient * step_factor * elapsed);
  const double stretch = elapsed > 0 ? remaining / elapsed : 0;
  const double of_time = (used.time + due_to_step) * stretch / time_budget();
  const double of_shape = (elliptic(used) + used.initial) / planned_amount;
  const double of_growth = ((used.space + used.data - due_to_step) * stretch +
                            2 * used.mesh_change * remaining / planned_length) /
                           planned_amount;
  const bool blames_time = of_time > 1.2 || of_time > of_shape + of_growth;
  if (blames_time) {
    const double planned_coefficient = time_budget() / (remaining * step_factor);
    least_time_coefficient = std::max(1.2 * planned_coefficient * std::clamp(of_time, 1., 100.),
                                      survey.time_coefficient);
  }
  if (!blames_time || of_shape + of_growth > 1.2) {
    const auto n_cells = static_cast<double>(planned_mesh->n_global_cells());
    const double excess = elliptic(used) + (accumulated(used) - used.time) * planned_length /
                                               std::max(elapsed, planned_step * 8);
    if (first_n_cells == 0) {
      first_n_cells = n_cells;
      first_excess = excess;
    }
    // Where refinement does not help, more of it would only fill the memory.
    is_last_resort |= n_refusals > 3 && n_cells > 20 * first_n_cells && excess > first_excess / 2;
    if (is_last_resort)
      return;
    worst_place = there.worst_place;
    further_demands.add(there.demands);
    // The first refusal is mostly due to something new, which the further demands cover.
    const double factor = std::clamp(of_shape + of_growth, 1.3, n_refusals == 1 ? 1.5 : 3);
    (of_shape > of_growth ? state.shape_gain : state.growth_gain) *= factor;
    if (n_refusals > 2)
      (of_shape > of_growth ? state.growth_gain : state.shape_gain) *= factor;
  }
}

void SlabController::give_up(double now) const {
  const Parameters::MeshChange &change = parameters.mesh_change;
  const double estimate = (accumulated(spent) + accumulated(used) + elliptic(used)) / state.norm();
  std::string message = concat("The tolerance ", change.tolerance, " is out of reach: at t = ", now,
                               " the relative estimate is ", estimate, ". ");
  if (held_back)
    message += concat("The cells near ", to_text(*held_back, parameters.dimension),
                      " need more than Mesh change/Maximum level = ", change.maximum_level,
                      ". Raise that, the Degree or the Tolerance.");
  else if (parameters.time.step > 0 && spent.time + used.time > spent.space + used.space)
    message += concat("Time/Step = ", parameters.time.step,
                      " is too long. Set it to 0 for the automatic step, or raise the Tolerance.");
  else
    message +=
        concat("Finer cells and shorter steps did not lower it enough in ", n_refusals,
               " attempts. The error is largest near ", to_text(worst_place, parameters.dimension),
               ". Smooth the data there, let a jump in the medium follow the faces of the base "
               "mesh, or raise the Tolerance.");
  throw RunError(message);
}

} // namespace leapwave

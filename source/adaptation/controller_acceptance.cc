#include <leapwave/adaptation/controller.h>
#include <leapwave/base/format.h>
#include <leapwave/estimation/sharp_bound.h>

namespace leapwave {
namespace {

/// A slab may spend so many times its share of what is left: a repeat costs more than tighter slabs
/// later.
constexpr double most_overspending = 1.5;
/// A slab may add its share once more for its mesh change, up to this much of what is left.
constexpr double most_for_a_change = 0.08;
/// The first slab may add this share of the tolerance for the initial part.
constexpr double most_for_the_start = 0.2;
/// These shares of what is left are kept for later slabs and for the last evaluation.
constexpr double reserve_for_the_rest = 0.1;
constexpr double reserve_for_the_end = 0.01;
/// A mesh whose spending would end above this share of the tolerance is planned anew.
constexpr double most_foreseen = 0.95;

/// A gain outside this range is due to a quiet spell or to noise, which refinement only feeds.
constexpr double least_gain = 0.6;
constexpr double greatest_gain = 6;
/// A part of the error that was planned below this share of the budget teaches nothing.
constexpr double least_telling_share = 1e-3;

/// A part that is this far beyond its plan is to blame for a refusal.
constexpr double blamed_excess = 1.2;
/// A refusal raises a gain enough to move some cells a level, and not all by two.
constexpr double least_tightening = 1.3;
constexpr double most_tightening = 3;
/// The first refusal is mostly due to something new, which the extra size field covers.
constexpr double most_first_tightening = 1.5;
/// A time part that is further beyond its plan comes from a start, and is not a rate.
constexpr double most_time_excess = 100;
/// After so many refusals the blame may lie wrong, and both gains are raised.
constexpr int refusals_with_one_suspect = 2;
/// Refinement is futile if so many attempts and so many times the cells have not halved the excess.
constexpr int futile_refusals = 3, futile_growth = 20;
/// By then the gains have grown at least 60 times.
constexpr int most_refusals = 16;

double elliptic(const SharpBound &parts) {
  return std::max(parts.elliptic_displacement, parts.elliptic_velocity);
}

/// Rises at once and falls slowly, so that one quiet slab does not undo the mesh.
void follow(double &gain, double measured) {
  gain = std::clamp(measured > gain ? measured : gain * std::cbrt(measured / gain), least_gain,
                    greatest_gain);
}

} // namespace

void SlabController::note_if_repeated(const Mesh &mesh, double step) {
  // Steps are shortened to end on time, so two for the same limit differ a little.
  constexpr double same_step = 0.99;
  if (n_refusals > 0 && mesh.has_same_cells(*planned_mesh) && step > same_step * planned_step &&
      (held_back || n_refusals > most_refusals / 2))
    is_last_resort = true;
}

bool SlabController::accepts(const SharpBound &moment) {
  using B = SharpBound;
  for (const auto part : {&B::initial, &B::space, &B::time, &B::data, &B::mesh_change})
    used.*part = moment.*part - spent.*part;
  used.elliptic_displacement = std::max(elliptic(used), elliptic(moment));
  const double left = settings.mesh_change.tolerance * state.norm() - accumulated(spent);
  const double share = std::min(1., planned_length / remaining);
  if (is_last_resort)
    return accumulated(used) + elliptic(moment) <= left;
  const double allowed = std::min(most_for_a_change, share) + most_overspending * share +
                         (present == nullptr ? most_for_the_start : 0);
  const double reserve = reserve_for_the_end + reserve_for_the_rest * (1 - share);
  return accumulated(used) <= allowed * left &&
         accumulated(used) + elliptic(moment) <= (1 - reserve) * left;
}

bool SlabController::finish() {
  state.mesh_lasts -= planned_length;
  const double rate = (used.space + used.data) / planned_length;
  state.highest_elliptic = std::max(state.highest_elliptic, elliptic(used));
  const double at_the_end = accumulated(spent) + accumulated(used) + elliptic(used) +
                            (rate + used.time / planned_length) * (remaining - planned_length);
  const bool is_too_coarse =
      at_the_end > most_foreseen * settings.mesh_change.tolerance * state.norm();
  // A wave that has faded so far could do with a level less. The rate would see the noise that
  // stays.
  const bool is_too_fine = std::ldexp(elliptic(used), settings.degree + 1) < state.highest_elliptic;
  if (is_too_coarse || is_too_fine || state.mesh_lasts < planned_length / 2 ||
      settings.mesh_change.interval > 0)
    state.mesh_lasts = 0;
  return state.mesh_lasts == 0;
}

void SlabController::learn(const ErrorIndicators &indicators) {
  const double due_to_step = std::min(used.data, indicators.source_coefficient *
                                                     to_the_order(planned_step) * planned_length);
  // The indicators do not swing with the wave's phase, as a short slab's estimates do.
  const double shape = std::max(elliptic(used), indicators.total_shape / std::sqrt(2));
  const double growth = std::max((used.space + used.data - due_to_step) / planned_length,
                                 indicators.total_growth / 2);
  if (state.planned_shape > least_telling_share * state.planned_amount)
    follow(state.shape_gain, shape / state.planned_shape);
  if (state.planned_growth * remaining > least_telling_share * state.planned_amount)
    follow(state.growth_gain, growth / state.planned_growth);
  state.time_coefficient =
      (used.time + due_to_step) / (planned_length * to_the_order(planned_step));
}

void SlabController::tighten(const ErrorIndicators &indicators, double now) {
  state.largest_norm = std::max(state.largest_norm, indicators.norm);
  const Marking there =
      mark(indicators, space_budget(), settings.mesh_change.maximum_level, horizon);
  held_back = there.held_back ? there.held_back : marking.held_back;
  if (is_last_resort)
    give_up(now);
  is_last_resort = ++n_refusals >= most_refusals;

  // Each kind of error is extrapolated and compared with its plan.
  const double elapsed = now - clock.time(), step_factor = to_the_order(planned_step);
  const double due_to_step =
      std::min(used.data, indicators.source_coefficient * step_factor * elapsed);
  const double stretch = elapsed > 0 ? remaining / elapsed : 0;
  const double of_time = (used.time + due_to_step) * stretch / time_budget();
  const double of_shape = (elliptic(used) + used.initial) / state.planned_amount;
  const double of_growth = ((used.space + used.data - due_to_step) * stretch +
                            2 * used.mesh_change * remaining / planned_length) /
                           state.planned_amount;
  const bool blames_time = of_time > blamed_excess || of_time > of_shape + of_growth;
  if (blames_time) {
    const double planned_coefficient = time_budget() / (remaining * step_factor);
    least_time_coefficient =
        std::max(blamed_excess * planned_coefficient * std::clamp(of_time, 1., most_time_excess),
                 indicators.time_coefficient);
  }
  if (!blames_time || of_shape + of_growth > blamed_excess) {
    const auto n_cells = static_cast<double>(planned_mesh->n_global_cells());
    const double excess =
        elliptic(used) + (accumulated(used) - used.time) * planned_length /
                             std::max(elapsed, planned_step * least_steps_in_a_slab);
    if (first_n_cells == 0) {
      first_n_cells = n_cells;
      first_excess = excess;
    }
    // Where refinement does not help, more of it would only fill the memory.
    is_last_resort |= n_refusals > futile_refusals && n_cells > futile_growth * first_n_cells &&
                      excess > first_excess / 2;
    if (is_last_resort)
      return;
    worst_place = there.worst_place;
    extra_size_field.add(there.size_field);
    const double factor = std::clamp(of_shape + of_growth, least_tightening,
                                     n_refusals == 1 ? most_first_tightening : most_tightening);
    (of_shape > of_growth ? state.shape_gain : state.growth_gain) *= factor;
    if (n_refusals > refusals_with_one_suspect)
      (of_shape > of_growth ? state.growth_gain : state.shape_gain) *= factor;
  }
}

void SlabController::give_up(double now) const {
  const MeshChangeSettings &change = settings.mesh_change;
  const double estimate = (accumulated(spent) + accumulated(used) + elliptic(used)) / state.norm();
  std::string message = concat("The tolerance ", change.tolerance, " is out of reach: at t = ", now,
                               " the relative estimate is ", estimate, ". ");
  if (held_back)
    message += concat("The cells near ", to_text(*held_back, settings.dimension),
                      " need more than the ", change.maximum_level,
                      " levels that Mesh change/Maximum level leaves them. Raise that, the Degree "
                      "or the Tolerance.");
  else if (settings.time.step > 0 && spent.time + used.time > spent.space + used.space)
    message += concat("Time/Step = ", settings.time.step,
                      " is too long. Set it to 0 for the automatic step, or raise the Tolerance.");
  else
    message +=
        concat("Finer cells and shorter steps did not lower it enough in ", n_refusals,
               " attempts. The error is largest near ", to_text(worst_place, settings.dimension),
               ". Smooth the data there, let a jump in the medium follow the faces of the base "
               "mesh, or raise the Tolerance.");
  throw RunError(message);
}

} // namespace leapwave

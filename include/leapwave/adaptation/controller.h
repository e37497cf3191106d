#pragma once

#include <leapwave/adaptation/marking.h>
#include <leapwave/base/figures.h>
#include <leapwave/time_integration/clock.h>
#include <leapwave/time_integration/discretization.h>

namespace leapwave {

/// The controller learns these values from the slabs so far. A checkpoint holds them.
struct ControlState {
  /// A pilot run foresaw the first N, and this run has seen the second.
  double expected_norm = 0, largest_norm = 0;
  /// The pilot run had this ω when its N was largest.
  double expected_frequency = 0;
  /// A gain is the measured error over the predicted one. It starts at a usual value.
  double shape_gain = 0.7, growth_gain = 1.4;
  /// The last slab's time part grew at this rate times Δt to the order.
  double time_coefficient = 0;
  /// The last mesh was planned for `duration`, or 0. Stability alone would choose `stable_step`.
  double duration = 0, stable_step = 0;
  /// The mesh may stay so much longer without new error indicators.
  double mesh_lasts = 0;
  /// The last marking had this budget, and predicted these totals.
  double planned_amount = 0, planned_shape = 0, planned_growth = 0;
  /// No elliptic term on the present mesh was larger.
  double highest_elliptic = 0;

  double norm() const { return std::max(expected_norm, largest_norm); }
};

struct SlabSteps {
  /// If this is empty, the present mesh and Δt stay.
  std::optional<Discretization> discretization;
  long n_steps = 0;
};

/// The error indicators look so far ahead at the source formula.
double look_ahead_time(const AdaptationSettings &settings, const ControlState &state,
                       const Clock &clock);

/// Plans one slab so that the sharp estimate ends below the tolerance, judges it while it runs, and
/// plans it anew if it overspends. docs/adaptivity.md has the rules. All calls are collective.
class SlabController {
public:
  /// `spent` holds the parts of the estimate at the slab's start. `present` is null at the first.
  SlabController(const AdaptationSettings &settings, const BaseMesh &base, const Medium &medium,
                 const Sources &sources, ControlState &state, const Clock &clock,
                 const SharpBound &spent, const Discretization *present);

  /// If so, the slab starts with plan_mesh(), and else with keep_plan().
  bool needs_indicators() const { return n_refusals > 0 || state.mesh_lasts <= 0; }
  /// Takes the run's N, or `norm` if that is larger.
  SpaceBudget space_budget(double norm = 0) const;

  /// Notes the indicators' N and the Δt that their mesh will allow, and returns the budget.
  SpaceBudget settle_budget(const ErrorIndicators &indicators);

  /// `step` is the Δt of the indicators' space. An empty result keeps the present cells.
  std::optional<MeshPlan> plan_mesh(const ErrorIndicators &indicators, double step);
  /// Follows plan_mesh(), with the mesh that it asked for.
  SlabSteps plan_steps(const std::shared_ptr<const Mesh> &mesh, const Discretizer &discretize);

  /// Goes on with the present mesh and Δt. Returns the slab's number of steps.
  long keep_plan();

  /// `moment` holds the parts so far and the elliptic terms of the moment.
  bool accepts(const SharpBound &moment);
  /// Follows the slab's last step. Returns whether the next slab needs error indicators.
  bool finish();
  void learn(const ErrorIndicators &indicators);
  /// Follows a refusal at the time `now`. Throws a RunError if nothing more can be done.
  void tighten(const ErrorIndicators &indicators, double now);

private:
  /// Fewer say little about a rate.
  static constexpr int least_steps_in_a_slab = 8;

  double available(double norm = 0) const;
  double time_budget() const;
  double to_the_order(double step) const { return std::pow(step, settings.time.order); }
  double wanted_step(const ErrorIndicators &indicators) const;
  double choose_step(const StepLimits &limits, double wanted);
  /// The first covers sources and Dirichlet values in that time. The second adds existing waves.
  SizeField forcing_size_field(double span) const;
  SizeField size_field_for(double span) const;
  double finest_crossing_time(const ErrorIndicators &indicators, const SpaceBudget &budget) const;
  double choose_horizon(const ErrorIndicators &indicators, double step) const;
  long count_steps(const Mesh &mesh, double step);
  /// The cost counts steps of that length, each with its share of the estimation.
  double change_cost(double step) const;
  /// Turns to the last resort if an attempt that was refused is planned just so again.
  void note_if_repeated(const Mesh &mesh, double step);
  [[noreturn]] void give_up(double now) const;

  const AdaptationSettings &settings;
  const BaseMesh &base;
  const Medium &medium;
  const Sources &sources;
  ControlState &state;
  const Clock clock;
  const SharpBound spent;
  const Discretization *present;
  /// The run has `remaining` left, and the next mesh lasts for `horizon`.
  double remaining, horizon = 0;

  Marking marking;
  /// plan_mesh() expects the first Δt, and accuracy allows at most the second.
  double expected_step = 0, accurate_step = 0;
  /// The waves' own cells allow this Δt. Local steps on them would add noise and save little.
  double step_of_the_waves = HUGE_VAL;
  std::shared_ptr<const Mesh> planned_mesh;
  double planned_step = 0, planned_length = 0;
  /// The attempt has spent this so far, with its largest elliptic terms.
  SharpBound used;

  int n_refusals = 0;
  /// The states of refused attempts ask for this.
  SizeField extra_size_field;
  double least_time_coefficient = 0;
  std::optional<Point> held_back;
  Point worst_place{};
  /// The first attempt that blamed the mesh had these cells and this excess over its plan.
  double first_n_cells = 0, first_excess = 0;
  /// Nothing more can be tightened, so only the tolerance itself is still enforced.
  bool is_last_resort = false;
};

} // namespace leapwave

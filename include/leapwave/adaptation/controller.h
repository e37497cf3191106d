#pragma once

#include <leapwave/adaptation/marking.h>
#include <leapwave/base/figures.h>
#include <leapwave/mesh/placement.h>
#include <leapwave/stepping/clock.h>
#include <leapwave/stepping/discretization.h>

namespace leapwave {

/// What the controller has learnt from the slabs so far. A checkpoint holds it.
struct ControlState {
  /// The N that a pilot run foresaw, and the largest that this run has seen.
  double expected_norm = 0, largest_norm = 0;
  /// The pilot run's ω, when its N was largest.
  double expected_frequency = 0;
  /// What the last slabs measured over what their markings predicted; at first, what is usual.
  double shape_gain = 0.7, growth_gain = 1.4;
  /// Of the last slab: the time part's rate over Δt to the order.
  double time_coefficient = 0;
  /// How long the last mesh was planned for, or 0, and the Δt that stability alone would choose.
  double duration = 0, stable_step = 0;
  /// How much longer the mesh may stay without a survey.
  double mesh_lasts = 0;
  /// Of the last marking: its budget, and the totals of the indicators that it predicted.
  double planned_amount = 0, planned_shape = 0, planned_growth = 0;
  /// The largest elliptic term on the present mesh.
  double highest_elliptic = 0;

  double norm() const { return std::max(expected_norm, largest_norm); }
};

struct SlabSteps {
  /// Empty to go on with the present mesh and Δt.
  std::optional<Discretization> discretization;
  long n_steps = 0;
};

/// How far ahead a survey looks at the source formula.
double foresight(const Parameters &parameters, const ControlState &state, const Clock &clock);

/// Plans one slab so that the sharp estimate ends below the tolerance, judges it while it runs, and
/// plans it anew if it overspends. docs/adaptivity.md has the rules. All calls are collective.
class SlabController {
public:
  /// `spent` holds the parts of the estimate at the slab's start. `present` is null at the first.
  SlabController(const Parameters &parameters, const BaseMesh &base, const Medium &medium,
                 const Sources &sources, ControlState &state, const Clock &clock,
                 const SharpBound &spent, const Discretization *present);

  /// Whether the slab starts with plan_mesh(), or else with keep_plan().
  bool needs_survey() const { return n_refusals > 0 || state.mesh_lasts <= 0; }
  /// With the N that the run knows, or with `norm` if that is larger.
  SpaceBudget space_budget(double norm = 0) const;

  /// The same, after taking note of the survey's N and of the Δt that its mesh will allow.
  SpaceBudget settle_budget(const Survey &survey);

  /// `step` is the Δt of the space on which the survey was taken.
  /// Empty to keep the present cells.
  std::optional<MeshPlan> plan_mesh(const Survey &survey, double step);
  /// After plan_mesh(), with the mesh that it asked for.
  SlabSteps plan_steps(const std::shared_ptr<const Mesh> &mesh, const Discretizer &discretize);

  /// Goes on with the present mesh and Δt. Returns the slab's number of steps.
  long keep_plan();

  /// `moment` holds the parts so far and the elliptic terms of the moment.
  bool accepts(const SharpBound &moment);
  /// After the slab's last step. Returns whether the next slab needs a survey.
  bool finish();
  /// With that survey.
  void learn(const Survey &survey);
  /// After a refusal at the time `now`. Throws a RunError if nothing more can be done.
  void tighten(const Survey &survey, double now);

private:
  /// Fewer say little about a rate.
  static constexpr int least_steps_in_a_slab = 8;

  double available(double norm = 0) const;
  double time_budget() const;
  double to_the_order(double step) const { return std::pow(step, parameters.time.order); }
  double wanted_step(const Survey &survey) const;
  double choose_step(const StepLimits &limits, double wanted);
  /// Of the sources and driven faces within that time, and with those of the waves that exist.
  Demands driving_demands(double span) const;
  Demands demands_for(double span) const;
  /// That of the cells which the waves need.
  double finest_crossing_time(const Survey &survey, const SpaceBudget &budget) const;
  double choose_horizon(const Survey &survey, double step) const;
  long count_steps(const Mesh &mesh, double step);
  /// In steps of that length, each with its share of the estimation.
  double change_cost(double step) const;
  /// Turns to the last resort if an attempt that was refused is planned just so again.
  void note_if_repeated(const Mesh &mesh, double step);
  [[noreturn]] void give_up(double now) const;

  const Parameters &parameters;
  const BaseMesh &base;
  const Medium &medium;
  const Sources &sources;
  ControlState &state;
  const Clock clock;
  const SharpBound spent;
  const Discretization *present;
  /// Of the run, and of the next mesh.
  double remaining, horizon = 0;

  Marking marking;
  /// The Δt that plan_mesh() expects, and the longest that accuracy allows.
  double expected_step = 0, accurate_step = 0;
  /// The longest Δt that the waves' own cells allow. Local steps on those would add noise, and save
  /// only the work on quiet cells.
  double step_of_the_waves = HUGE_VAL;
  std::shared_ptr<const Mesh> planned_mesh;
  double planned_step = 0, planned_length = 0;
  /// What the attempt has spent so far, with its largest elliptic terms.
  SharpBound used;

  int n_refusals = 0;
  /// From the states at which attempts were refused.
  Demands further_demands;
  double least_time_coefficient = 0;
  std::optional<Point> held_back;
  Point worst_place{};
  /// Of the first attempt that blamed the mesh: its cells, and how far it went beyond its plan.
  double first_n_cells = 0, first_excess = 0;
  /// Nothing more can be tightened, so only the tolerance itself is still enforced.
  bool is_last_resort = false;
};

} // namespace leapwave

#pragma once

#include <leapwave/estimation/published_bound.h>
#include <leapwave/estimation/sharp_bound.h>
#include <leapwave/solver/caveats.h>
#include <leapwave/solver/solution.h>
#include <leapwave/time_integration/clock.h>

namespace leapwave {

/// This evaluates a run's own solution, and owns its bounds, true errors and energies. It keeps
/// what it has computed at the present step. All calls are collective.
class ErrorPostprocessor {
public:
  ErrorPostprocessor(const PlacedShot &shot, const Clock &clock, Summary::Seconds &seconds);

  const StepSolution &step_solution(Solution &solution);
  /// Drops what is kept, as the solution has been replaced or the memory is needed.
  void forget();

  /// Takes the initial parts of the bounds.
  void begin(Solutions &solutions);
  /// `may_end_slab` tells that a mesh change may follow the step.
  void prepare_step(Solution &solution, bool may_end_slab);
  /// Brings the time integrals up to a mesh change, and adds the change to the bounds.
  void change_mesh(Solution &old, Solution &next);

  /// Brings the sharp bound up to the present step.
  const SharpBound &sharp_now(Solution &solution);
  const SharpBound &sharp_total() const { return sharp.total; }
  /// Returns the energy norm on the cells that count, and notes it for the largest energy.
  double energy_norm(Solution &solution);

  bool evaluation_is_due() const { return clock.step >= next_evaluation || clock.finished(); }
  bool has_evaluated() const { return recorded_step >= clock.step; }
  /// Returns the row of the present step. The next is due after about `longest_stride` at most.
  HistoryRow evaluate(Solution &solution, long longest_stride);
  /// A step that is evaluated anyway stands in for an automatic one shortly before it.
  void merge_evaluation_with(long step);

  void serialize(StateArchive &archive);
  void add_to(Summary &summary) const;

  const bool wants_sharp, wants_published;

private:
  void integrate(Solution &solution);
  Spline &spline(Solution &solution);
  std::unique_ptr<Spline> take_spline(Solution &solution);

  const PlacedShot &shot;
  const SolverSettings &settings = shot.settings;
  const Clock &clock;
  Summary::Seconds &seconds;

  SharpAccumulator sharp;
  PublishedAccumulator published;
  ObservedCaveats findings;
  Errors largest_errors;
  Summary::Energy energy;
  long most_dofs = 0;
  int most_time_levels = 1;
  /// The time integrals reach up to the first of these steps, and the history up to the second.
  long integrated_step = 0, recorded_step = -1, next_evaluation = 0;
  double integrated_time = settings.time.start;

  /// The published bound also needs the solution of the step before.
  std::optional<StepSolution> now, previous;
  std::unique_ptr<Spline> spline_now;
  std::optional<SharpBound> sharp_moment;
};

/// The companion's bound is stored in the same way as the run's own.
void serialize(StateArchive &archive, const std::string &prefix, SharpAccumulator &sharp);

/// Collective. Returns (‖v‖² + ‖U‖²_A)/2. A bound that has just concluded this step saves a pass.
double energy_of(const Norms &norms, const StepSolution &now,
                 const SharpAccumulator *sharp = nullptr);

/// Collective. Compares with the shot's exact formulas. The start has no V^{n−1/2}, and gives 0.
Errors true_errors(const Space &space, const StepSolution &now, const Shot &shot, bool is_start);

/// Returns the number of steps to the next evaluation. The automatic one is irregular, so that it
/// cannot lock onto a period of the wave, and at most about `longest`.
long next_stride(const PlacedShot &shot, long n_dofs, const Clock &clock, long longest);

} // namespace leapwave

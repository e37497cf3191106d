#pragma once

#include <leapwave/adaptation/controller.h>
#include <leapwave/solver/solution.h>

namespace leapwave {

/// This finds the first mesh of an adaptive run. All calls are collective.
class InitialRefinement {
public:
  InitialRefinement(const PlacedShot &shot, const Clock &clock, ControlState &control)
      : shot(shot), settings(shot.adaptation), clock(clock), control(control) {}

  /// Foresees N and ω by a rough run on a fixed mesh that resolves the data, unless there is
  /// nothing that could add energy.
  void run_pilot();

  /// Returns the indicators of the initial data, on a mesh that is fine enough to tell their needs.
  ErrorIndicators initial_indicators(const SlabController &controller);
  /// Those indicators were taken with this Δt.
  double time_step() const { return step; }

private:
  std::unique_ptr<Solution> solution_on(const MeshPlan &plan, double longest_step);
  MeshPlan search_plan() const;
  ErrorIndicators indicators_at_start(Solution &solution, double until) const;
  /// Refines until `indicators_on` finds the error within the budget, and returns the last
  /// indicators.
  ErrorIndicators resolve(const std::function<ErrorIndicators(Solution &)> &indicators_on,
                          const std::function<SpaceBudget(const ErrorIndicators &)> &budget_for);

  const PlacedShot &shot;
  const AdaptationSettings &settings;
  const Clock &clock;
  ControlState &control;
  double step = 0;
};

} // namespace leapwave

#pragma once

#include <leapwave/adaptation/controller.h>
#include <leapwave/simulation/solution.h>

namespace leapwave {

/// What an adaptive run finds out before its first step. All calls are collective.
class Reconnaissance {
public:
  Reconnaissance(const Model &model, const Clock &clock, ControlState &control)
      : model(model), parameters(model.parameters), clock(clock), control(control) {}

  /// Foresees N and ω by a rough run on a fixed mesh that resolves the data, unless there is
  /// nothing that could add energy.
  void run_pilot();

  /// Of the initial data, on a mesh that is fine enough to tell which one they need.
  Survey survey_initial_data(const SlabController &controller);
  /// The Δt of that survey.
  double time_step() const { return step; }

private:
  std::unique_ptr<Solution> solution_on(const MeshPlan &plan, double longest_step);
  MeshPlan search_plan() const;
  Survey survey_at_start(Solution &solution, double until) const;
  /// Refines until `survey_on` finds the error within the budget, and returns the last survey.
  Survey resolve(const std::function<Survey(Solution &)> &survey_on,
                 const std::function<SpaceBudget(const Survey &)> &budget_for);

  const Model &model;
  const Parameters &parameters;
  const Clock &clock;
  ControlState &control;
  double step = 0;
};

} // namespace leapwave

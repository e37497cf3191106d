#pragma once

#include <leapwave/simulation/progress.h>
#include <leapwave/simulation/slab.h>

namespace leapwave {

/// What an adaptive run finds out before its first step. All calls are collective.
class Reconnaissance {
public:
  Reconnaissance(const Domain &domain, Progress &progress) : domain(domain), progress(progress) {}

  /// Foresees N and ω by a rough run on a fixed mesh that resolves the data, unless there is
  /// nothing that could add energy.
  void run_pilot();

  /// Of the initial data, on a mesh that is fine enough to tell which one they need.
  Survey survey_initial_data(const SlabController &controller);
  /// The Δt of that survey.
  double time_step() const { return step; }

private:
  std::shared_ptr<Slab> slab_on(std::shared_ptr<const Mesh> mesh, double longest_step);
  std::shared_ptr<const Mesh> search_mesh() const;
  /// Refines until `survey_on` finds the error within the budget, and returns the last survey.
  Survey resolve(const std::function<Survey(Slab &)> &survey_on,
                 const std::function<SpaceBudget(const Survey &)> &budget_for);

  const Domain &domain;
  Progress &progress;
  double step = 0;
};

} // namespace leapwave

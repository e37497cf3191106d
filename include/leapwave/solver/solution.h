#pragma once

#include <leapwave/estimation/estimator.h>
#include <leapwave/solver/setup.h>
#include <leapwave/time_integration/receivers.h>
#include <leapwave/time_integration/time_integrator.h>

#include <list>

namespace leapwave {

/// A solution is one discrete wave on one mesh with one Δt, with its estimator. All calls are
/// collective.
struct Solution {
  Solution(const PlacedShot &shot, const StepOperators &operators, bool is_companion = false);

  const Discretization &discretization() const { return integrator.discretization; }
  const Operator &op() const { return *discretization().op; }
  const Space &space() const { return op().space(); }

  /// Takes the lead-in's steps too if asked, and returns whether the displacement misses the value
  /// on the Dirichlet boundary.
  bool start_from_initial_data(bool with_lead_in = true);

  /// Marking also sees the PML, where a coarse mesh would reflect.
  Estimator &marking_estimator();

  const PlacedShot &shot;
  const bool is_companion;
  const int n_substeps;
  const std::shared_ptr<const Dissipation> dissipation;
  const SourceTerms source_terms;
  TimeIntegrator integrator;
  const Receivers receivers;
  Estimator estimator;
  /// This holds a DoFHandlerAdapter once a program has asked for deal.II's types.
  std::shared_ptr<const void> adapter;

private:
  std::optional<Estimator> with_layer;
};

/// A run advances its own solution, and perhaps a companion on the same mesh. The start, a mesh
/// change and a restart each build them anew in the same way. All calls are collective.
class Solutions {
public:
  Solutions(const PlacedShot &shot, const std::vector<StepOperators> &operators);
  Solutions(const PlacedShot &shot, const Discretization &own)
      : Solutions(shot, shot.setup.operators_for(own)) {}

  Solution &main() { return list.front(); }
  const Solution &main() const { return list.front(); }

  Solution *companion() { return list.size() > 1 ? &list.back() : nullptr; }
  const Solution *companion() const { return list.size() > 1 ? &list.back() : nullptr; }
  const Mesh &mesh() const { return main().space().mesh(); }
  double time_step() const { return main().discretization().time_step; }

  auto begin() { return list.begin(); }
  auto end() { return list.end(); }
  auto begin() const { return list.begin(); }
  auto end() const { return list.end(); }

  void start_from_initial_data(bool with_lead_in = true);
  void start(double time, std::vector<State> states);

  void step(double time);
  /// The states are staggered.
  std::vector<State> states() const;

  bool data_miss_the_boundary = false;

private:
  std::list<Solution> list;
};

} // namespace leapwave

#pragma once

#include <leapwave/estimation/estimator.h>
#include <leapwave/simulation/model.h>
#include <leapwave/stepping/receivers.h>
#include <leapwave/stepping/scheme.h>

#include <list>

namespace leapwave {

/// One discrete wave on one mesh with one Δt, and what measures it. All calls are collective.
struct Solution {
  /// The scheme is still to be started.
  Solution(const Model &model, const Discretization &discretization)
      : Solution(model, discretization, model.functional, 1) {}
  /// So many of its steps make one of the run's.
  Solution(const Model &model, const Discretization &discretization, FunctionalChoice functional,
           int n_substeps);

  const Discretization &discretization() const { return scheme.discretization; }
  const Operator &op() const { return *discretization().op; }
  const Space &space() const { return op().space(); }

  /// Returns whether the displacement misses the value on the Dirichlet boundary. It takes the
  /// steps from onset_time() to Start, unless told not to.
  bool start_from_initial_data(const Parameters &parameters, bool from_onset = true);

  /// What meshes are planned by. It sees the matched layer too, where a coarse mesh would reflect.
  Estimator &surveyor();

  const int n_substeps;
  const Drive drive;
  Scheme scheme;
  const Receivers receivers;
  Estimator estimator;
  /// The Bridge to deal.II's numbering, once a program has asked for its types.
  std::shared_ptr<const void> bridge;

private:
  const Model &model;
  std::optional<Estimator> with_layer;
};

/// The solutions that a run advances on one mesh: its own, and perhaps a companion. The start, a
/// mesh change and a resume each build them anew in the same way. All calls are collective.
class Solutions {
public:
  /// The others are laid out on the mesh of the first.
  Solutions(const Model &model, const Discretization &first);

  Solution &main() { return list.front(); }
  const Solution &main() const { return list.front(); }
  /// Null if the run has none.
  Solution *companion() { return list.size() > 1 ? &list.back() : nullptr; }
  const Solution *companion() const { return list.size() > 1 ? &list.back() : nullptr; }
  const Mesh &mesh() const { return main().space().mesh(); }
  double time_step() const { return main().discretization().time_step; }

  auto begin() { return list.begin(); }
  auto end() { return list.end(); }
  auto begin() const { return list.begin(); }
  auto end() const { return list.end(); }

  void start_from_initial_data(const Model &model);
  void start(double time, std::vector<State> states);
  /// From `time` to `time` + Δt.
  void step(double time);
  /// Staggered.
  std::vector<State> states() const;

  /// As start_from_initial_data() found.
  bool data_miss_the_boundary = false;

private:
  std::list<Solution> list;
};

} // namespace leapwave

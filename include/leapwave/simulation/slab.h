#pragma once

#include <leapwave/estimation/estimator.h>
#include <leapwave/space/mesh_pair.h>
#include <leapwave/stepping/leapfrog.h>
#include <leapwave/stepping/receivers.h>

namespace leapwave {

/// All that belongs to one mesh and one Δt. A mesh change builds a new one from nothing, by the
/// same path as the start and a resume.
struct Slab {
  explicit Slab(Discretization given)
      : discretization(std::move(given)), leapfrog(discretization), receivers(space()),
        estimator(space(), leapfrog.sources().volume) {}

  const Space &space() const { return *discretization.space; }
  const Parameters &parameters() const { return space().domain().parameters; }

  /// Collective.
  void start_from_initial_data();
  /// Collective. By the run's transfer, from another slab's present state.
  void start_from(const Slab &old, const Instant &before, const MeshPair &pair);
  /// Collective. What the leapfrog would observe after remove_noise(). The state stays as it is.
  Instant observe_without_noise(double time, double stable_step, double allowance);

  const Discretization discretization;
  Leapfrog leapfrog;
  const Receivers receivers;
  Estimator estimator;
  bool data_miss_the_boundary = false;
};

} // namespace leapwave

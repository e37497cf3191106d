#pragma once

#include <leapwave/solver/solution.h>

namespace leapwave {

/// A wave cannot have more energy than it began with and was given. This fails a run whose kinetic
/// energy alone passes that, and names the place and the cause. All calls are collective.
class StabilityCheck {
public:
  void begin(Solution &solution, ErrorPostprocessor &errors);
  /// Adds what the data have put in since the last check.
  void collect_input(TimeIntegrator &integrator);

  struct Failure {
    std::string message;
    /// Otherwise the wave can no longer be shown.
    bool is_finite;
  };
  /// The wave may also have the norm `expected`. Data whose energy would overflow throw a RunError.
  std::optional<Failure> check(Solution &solution, double time, double expected,
                               long n_mesh_changes);
  /// Judges a second solution of the same problem roughly, after check().
  bool is_sound(const TimeIntegrator &integrator, double expected) const;

  void serialize(StateArchive &archive);

private:
  /// This bounds the energy norm by ∫‖F‖ dt, which is far too large for a point source.
  double explained_norm = 0;
  /// The energy norm is also at most √(2 energy) + norm.
  double supplied_energy = 0, supplied_norm = 0;
};

} // namespace leapwave

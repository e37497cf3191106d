#pragma once

#include <leapwave/solver/solution.h>

namespace leapwave {

/// This compares ‖V‖ with the most that the initial data and the sources let it be. All calls are
/// collective.
class StabilityCheck {
public:
  enum class Health { sound, unstable, overflowed };

  void begin(Solution &solution, const StepSolution &first);
  /// The wave may also have the norm `expected`. Data whose energy would overflow throw a RunError.
  Health check(TimeIntegrator &integrator, double time, double expected);
  /// Judges a second solution of the same problem, after check().
  bool is_sound(const TimeIntegrator &integrator, double expected) const;
  /// Adds what the sources have put in since the last check.
  void collect_input(TimeIntegrator &integrator);

  void serialize(StateArchive &archive) { archive("explained_norm", explained_norm); }

private:
  double explained_norm = 0;
};

/// Tells whether ‖V‖ has outgrown what the initial data and sources explain. The energy norm grows
/// no faster than ∫‖F‖ dt, so the test does not depend on the solution's scale.
inline bool is_unstable(double speed, double explained_norm) {
  constexpr double margin = 100;
  return !std::isfinite(speed) || speed > margin * explained_norm;
}

/// Collective. Names the time, the place and the likely cause.
std::string describe_instability(const TimeIntegrator &integrator, TransferKind transfer,
                                 double time, long n_mesh_changes);

} // namespace leapwave

#pragma once

#include <leapwave/space/numbered_mesh.h>
#include <leapwave/time_integration/local_step_damping.h>

namespace leapwave {

/// Derives the time levels from each cell's stable step. All calls are collective.
class StepLimits {
public:
  /// Each level doubles the work on its cells.
  static constexpr int highest_level = 20;

  StepLimits(const NumberedMesh &numbered, const TimeSteppingSettings &settings,
             const LocalStepDamping &ringing);

  /// Returns the shortest Δt up to `longest` whose rate of work is within 5% of the least.
  double automatic_step(double longest) const;
  /// Up to this Δt, every cell's substep keeps to the Courant number.
  double longest_step() const { return longest_allowed; }
  /// Fine cells would ring with a longer automatic Δt.
  double longest_quiet_step() const { return longest_quiet; }

  /// Throws an InputError if a cell would be unstable.
  std::vector<std::uint8_t> levels(double time_step) const;

  struct Bottleneck {
    double limit, size;
    Point centre;
  };

  /// Returns the cell with the shortest stable step.
  Bottleneck bottleneck() const;

private:
  void apply_size_rule();
  void keep_local_steps_off_absorbing_faces();
  void limit_levels_in_the_layer();
  [[noreturn]] void refuse(double time_step, std::size_t cell) const;

  const NumberedMesh &numbered;
  const TimeSteppingSettings &settings;
  bool levels_are_fixed;
  std::optional<int> highest_pml_level;
  /// A limit is 2/√λ, or at order 4 √12/√λ.
  std::vector<double> limits;
  /// Each cell has at most this level, or with fixed levels exactly this.
  std::vector<std::uint8_t> caps;
  double least_limit, greatest_limit, longest_allowed, longest_quiet = HUGE_VAL;
};

} // namespace leapwave

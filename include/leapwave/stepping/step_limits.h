#pragma once

#include <leapwave/space/skeleton.h>
#include <leapwave/stepping/ringing.h>

namespace leapwave {

/// What stability asks of each cell, and the time levels that follow. All calls are collective.
class StepLimits {
public:
  /// Each level doubles the work on its cells.
  static constexpr int highest_level = 20;

  StepLimits(const Skeleton &skeleton, const Parameters &parameters, const RingingGuard &ringing,
             int order);

  /// The shortest Δt up to `longest` whose work per unit of time is within 5% of the least.
  double automatic_step(double longest) const;
  /// The longest Δt for which every cell's substep keeps to the Courant number.
  double longest_step() const { return longest_allowed; }
  /// The longest that an automatic Δt may be, as fine cells would ring with a longer one.
  double longest_quiet_step() const { return longest_quiet; }

  /// For each cell. Throws an InputError if a cell would be unstable.
  std::vector<std::uint8_t> levels(double time_step) const;

  struct Bottleneck {
    double limit, size;
    Point centre;
  };

  /// The cell with the shortest stable step.
  Bottleneck bottleneck() const;

private:
  void apply_size_rule();
  void keep_local_steps_off_absorbing_faces();
  void limit_levels_in_the_layer();
  [[noreturn]] void refuse(double time_step, std::size_t cell) const;

  const Skeleton &skeleton;
  const Parameters &parameters;
  bool levels_are_fixed, limits_the_layer;
  /// 2/√λ, or at order 4 √12/√λ.
  std::vector<double> limits;
  /// The highest level that each cell may have; with fixed levels, the one that it has.
  std::vector<std::uint8_t> caps;
  double least_limit, greatest_limit, longest_allowed, longest_quiet = HUGE_VAL;
};

} // namespace leapwave

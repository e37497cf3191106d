#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

namespace leapwave {

/// With two or more local levels, Q folds the fine cells' highest modes down to ωΔt = 2.8√ν, where
/// a source would make them ring for ever. This class chooses ν and limits Δt to prevent that.
class LocalStepDamping {
public:
  /// Narrow ranges of Δt are unstable with less, and with twice the most, three levels are.
  static constexpr double least_damping = 0.01, most_damping = 0.1;

  LocalStepDamping(double highest_frequency, std::optional<double> given_damping,
                   double courant_number)
      : phase_per_time(margin * 2 * std::numbers::pi * highest_frequency / floor_factor),
        given(given_damping), courant_number(courant_number) {}

  /// Returns ν.
  double damping(double time_step, int highest_level) const {
    const double wanted = highest_level < 2 ? 0 : std::pow(phase_per_time * time_step, 2);
    return given.value_or(std::clamp(wanted, least_damping, stable_damping(highest_level)));
  }

  /// A longer Δt cannot be kept from ringing.
  double longest_step(int highest_level) const {
    return highest_level < 2 || phase_per_time == 0
               ? HUGE_VAL
               : std::sqrt(given.value_or(stable_damping(highest_level))) / phase_per_time;
  }

  bool chooses_damping() const { return !given; }

  LocalStepDamping with_chosen_damping(double other_courant_number) const {
    LocalStepDamping other = *this;
    other.given.reset();
    other.courant_number = other_courant_number;
    return other;
  }

private:
  static constexpr double floor_factor = 2.8, margin = 1.5;

  /// Damping shortens the finest level's stable range, which the Courant number must leave room
  /// for.
  double stable_damping(int highest_level) const {
    const double room = 2 - 1 / (courant_number * courant_number);
    return room <= 0 ? most_damping
                     : std::clamp(4 * (1 / std::sqrt(room) - 1) / std::max(highest_level, 1),
                                  least_damping, most_damping);
  }

  double phase_per_time;
  std::optional<double> given;
  double courant_number;
};

} // namespace leapwave

#pragma once

#include <array>
#include <numbers>
#include <span>

namespace leapwave {

/// These numbers are all that tells leapfrog of order 4 from that of order 2. Both take the step
/// V += Δt G, U += Δt V with G = Q (F̃ − A U); docs/method.md derives them.
struct TimeScheme {
  int order;
  /// Without local steps Q is I − correction · Δt² A, which takes so many sweeps of A in a step.
  double correction;
  int n_sweeps;
  /// F̃ is this mean of F over neighbouring steps.
  std::span<const double> source_weights;
  /// Users see the velocity V̄ − velocity_correction · δ²V̄.
  double velocity_correction;
  /// A cell's stable step is this times 2/√λ, and a share of that at an absorbing face.
  double stability_factor, share_at_absorbing_faces;
  /// Damping acts before the local time stepping, or else after it.
  bool damps_first;
  /// The error estimate reconstructs U in time by a B-spline of this degree.
  int spline_degree;
  /// The spline's source misses f by this factor times Δt^order and f's derivative of that order.
  double source_error;

  static const TimeScheme &of_order(int order) {
    static constexpr std::array plain{1.};
    static constexpr std::array numerov{1. / 12, 10. / 12, 1. / 12};
    static constexpr TimeScheme second{2, 0, 1, plain, 0, 1, 1, false, 3, 1. / 12},
        fourth{4, 1. / 12, 2, numerov, 1. / 6, std::numbers::sqrt3, 0.75, true, 5, 11. / 720};
    return order == 4 ? fourth : second;
  }
};

} // namespace leapwave

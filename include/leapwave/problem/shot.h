#pragma once

#include <leapwave/problem/formula.h>

namespace leapwave {

struct Abruptness {
  /// The largest jump is a share of the signal's peak.
  double jump = 0;
  bool has_corner = false;
};

struct PointSource {
  Point position{};
  /// The signal is Amplitude · wavelet(t − Delay).
  Formula signal;
  double dominant_frequency = 0, highest_frequency = 0;
  /// The signal is negligible outside these times, which may be infinite.
  double active_from = 0, active_until = 0;
  /// Where Start cuts off a Ricker wavelet's faint onset, it is below rounding before this time.
  std::optional<double> negligible_before{};
  Abruptness abruptness{};
  /// The signal multiplies a force on each component, and a moment tensor that is stored by rows.
  Point force{1, 0, 0};
  std::array<Point, 3> moment{};

  bool has_moment() const { return moment != std::array<Point, 3>{}; }
};

struct Receiver {
  std::string name;
  Point position{};
  /// Messages about the receiver name this key.
  const char *key = "Receivers/Positions";
};

/// A shot is what sets the wave off and where it is recorded. One set-up solves any number of them.
struct Shot {
  std::vector<PointSource> sources;
  /// The sources are Gaussians with this standard deviation, or points if it is 0.
  double source_width = 0;
  std::vector<Receiver> receivers;
  Formula source, initial_displacement, initial_velocity;
  std::optional<Formula> exact_displacement, exact_velocity;

  bool has_only_point_sources() const {
    return source.is_zero() && initial_displacement.is_zero() && initial_velocity.is_zero();
  }
};

} // namespace leapwave

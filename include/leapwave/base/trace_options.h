#pragma once

#include <cmath>
#include <initializer_list>

namespace leapwave {

struct TraceOptions {
  /// An interval of 0 takes a sample at every step.
  double interval = 0;
  bool as_velocity = false;
  bool as_npy = false, as_segy = false, as_wav = false;

  /// Derived traces are computed from the table that the steps write.
  bool are_derived() const { return interval > 0 || as_velocity; }

  double n_samples(double duration) const {
    constexpr double rounding = 1e-6;
    return std::floor(duration / interval + rounding) + 1;
  }
};

/// SEG-Y holds counts and times in signed 16-bit integers.
inline constexpr int largest_segy_number = 32767;

/// Returns the power of ten by which SEG-Y must divide an integer to hold the time in milliseconds,
/// or 0 if none will do.
inline int segy_time_divisor(double seconds) {
  constexpr double rounding = 1e-6;
  for (const int divisor : {1, 10, 100, 1000, 10000})
    if (const double count = 1e3 * seconds * divisor;
        std::abs(count) <= largest_segy_number && std::abs(count - std::round(count)) < rounding)
      return divisor;
  return 0;
}

} // namespace leapwave

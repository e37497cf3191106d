#pragma once

#include <cmath>

namespace leapwave {

/// Counts steps of equal length that end exactly at the run's end.
struct Clock {
  long step = 0, last_step = 0;
  /// The present Δt came into use here.
  long origin_step = 0;
  double origin_time = 0, end = 0, time_step = 0;

  static Clock between(double start, double end) { return {.origin_time = start, .end = end}; }

  double time_at(long number) const {
    return number == last_step && number > origin_step
               ? end
               : origin_time + static_cast<double>(number - origin_step) * time_step;
  }
  double time() const { return time_at(step); }
  bool finished() const { return step >= last_step; }

  double n_steps_left(double longest_step) const {
    return std::fmax(1, std::ceil((end - time()) / longest_step - 1e-9));
  }
  /// Returns the longest step that divides the time left.
  double shortened(double longest_step) const {
    return (end - time()) / n_steps_left(longest_step);
  }

  /// `new_step` must divide the time left.
  void use(double new_step) {
    if (new_step == time_step)
      return;
    origin_time = time();
    origin_step = step;
    time_step = new_step;
    last_step = step + std::lround((end - origin_time) / time_step);
  }
};

} // namespace leapwave

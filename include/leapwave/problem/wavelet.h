#pragma once

#include <leapwave/problem/shot.h>

namespace leapwave {

/// The signal has no delay or amplitude yet. The other members are as in PointSource.
struct Wavelet {
  Formula signal;
  double dominant_frequency = 0, highest_frequency = 0;
  double active_from = 0, active_until = 0;
  bool has_corner = false;
};

Wavelet ricker_wavelet(double frequency);

/// Finds the spectrum and the active interval from samples between two times. A signal that has not
/// died down at one of them is taken to go on for ever.
Wavelet sampled_wavelet(const Formula &signal, double from, double until);

double relative_jump(const Formula &signal, double from, double until);

PointSource make_source(const Point &position, const Wavelet &wavelet, double amplitude,
                        double delay);

} // namespace leapwave

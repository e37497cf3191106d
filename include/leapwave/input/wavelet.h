#pragma once

#include <leapwave/input/parameters.h>

namespace leapwave {

/// A signal before its delay and amplitude. The other members are as in PointSource.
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

/// A curve through rows of time and value that keeps their shape, and zero outside them.
Wavelet read_wavelet_table(const std::filesystem::path &file, std::vector<std::string> &warnings);

/// Adds a warning if Start cuts off a part of this source's wavelet that matters.
void warn_if_under_way(Parameters &parameters, std::size_t source, const Wavelet &wavelet,
                       double delay);

/// The largest jump between two times, over the signal's peak there.
double relative_jump(const Formula &signal, double from, double until);

/// Finds each source's foot and its jumps. `ricker_delays` is null for any other wavelet.
void judge_onsets(Parameters &parameters, const std::vector<double> *ricker_delays);

PointSource make_source(const Point &position, const Wavelet &wavelet, double amplitude,
                        double delay);

} // namespace leapwave

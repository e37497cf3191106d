#include <leapwave/problem/wavelet.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>

#include <algorithm>
#include <complex>
#include <limits>
#include <numbers>
#include <numeric>
#include <span>

namespace leapwave {
namespace {

using std::numbers::pi;

constexpr double for_ever = std::numeric_limits<double>::infinity();
constexpr std::size_t n_samples = 1 << 15;

/// A signal below this share of its peak is negligible. Ricker's is, from 1.5 periods on.
constexpr double negligible = 1e-8, ricker_periods = 1.5;

/// The customary highest frequency of a Ricker wavelet is 2.5 times its dominant one. Any other
/// wavelet's is where its spectrum has fallen as far as Ricker's has there.
constexpr double ricker_bandwidth = 2.5;
const double spectrum_floor =
    ricker_bandwidth * ricker_bandwidth * std::exp(1 - ricker_bandwidth * ricker_bandwidth);

std::vector<double> samples_of(const Formula &signal, double from, double until) {
  std::vector<double> samples(n_samples);
  for (std::size_t i = 0; i < n_samples; ++i)
    samples[i] = signal({}, std::lerp(from, until, static_cast<double>(i) / (n_samples - 1)));
  return samples;
}

double peak_of(const std::vector<double> &samples) {
  const auto [least, greatest] = std::ranges::minmax(samples);
  return std::max(-least, greatest);
}

/// The length is a power of two.
void fourier_transform(std::vector<std::complex<double>> &values) {
  const std::size_t n = values.size();
  std::vector<std::complex<double>> next(n);
  for (std::size_t half = 1; half < n; half *= 2) {
    const std::size_t stride = n / (2 * half);
    for (std::size_t k = 0; k < half; ++k) {
      const auto turn = std::polar(1.0, -pi * static_cast<double>(k) / static_cast<double>(half));
      for (std::size_t j = 0; j < stride; ++j) {
        const auto even = values[2 * k * stride + j];
        const auto odd = turn * values[(2 * k + 1) * stride + j];
        next[k * stride + j] = even + odd;
        next[(k + half) * stride + j] = even - odd;
      }
    }
    values.swap(next);
  }
}

/// Zeros after the samples make the spectrum finer.
constexpr std::size_t n_padded = 8 * n_samples;

std::vector<double> amplitude_spectrum(const std::vector<double> &samples) {
  const double peak = peak_of(samples);
  std::vector<std::complex<double>> values(n_padded);
  for (std::size_t i = 0; i < n_samples && peak > 0; ++i) {
    // Where the samples cut the signal off, fade it: the jump is no part of its spectrum.
    const double at_end = i < n_samples / 2 ? samples.front() : samples.back();
    const double fade = std::sin(pi * static_cast<double>(i) / (n_samples - 1));
    values[i] = samples[i] / peak * (std::abs(at_end) > spectrum_floor * peak ? fade * fade : 1);
  }
  fourier_transform(values);
  std::vector<double> spectrum(n_padded / 2);
  for (std::size_t k = 0; k < spectrum.size(); ++k)
    spectrum[k] = std::abs(values[k]);
  return spectrum;
}

void find_frequencies(Wavelet &wavelet, double from, double until) {
  std::vector<double> samples = samples_of(wavelet.signal, from, until);
  // A ramp is judged by its slope, as the level that it reaches would drown all else.
  std::vector<double> spectrum = amplitude_spectrum(samples);
  const bool is_ramp = std::ranges::max_element(spectrum) == spectrum.begin() &&
                       std::abs(samples.back() - samples.front()) > 0.5 * peak_of(samples);
  if (is_ramp) {
    std::adjacent_difference(samples.begin(), samples.end(), samples.begin());
    samples[0] = samples[1];
    spectrum = amplitude_spectrum(samples);
  }
  const std::size_t top = std::ranges::max_element(spectrum) - spectrum.begin();
  std::size_t last = spectrum.size() - 1;
  while (last > 1 && spectrum[last] <= spectrum_floor * spectrum[top])
    --last;

  // A corner's spectrum falls like the square of the frequency, and a smooth signal's much faster.
  constexpr std::size_t far_out = 8;
  const double corner_tail = 0.4 * spectrum_floor / (is_ramp ? far_out : far_out * far_out);
  wavelet.has_corner =
      std::ranges::any_of(std::span(spectrum).subspan(std::min(far_out * last, spectrum.size())),
                          [&](double size) { return size > corner_tail * spectrum[top]; });
  const double spacing = (n_samples - 1.0) / n_padded / (until - from);
  wavelet.highest_frequency = (static_cast<double>(last) + 0.5) * spacing;
  wavelet.dominant_frequency = wavelet.highest_frequency / ricker_bandwidth;
  if (top > 0 && top + 1 < spectrum.size()) {
    const double before = spectrum[top - 1], after = spectrum[top + 1];
    const double to_vertex = (after - before) / (2 * (2 * spectrum[top] - before - after));
    wavelet.dominant_frequency = (static_cast<double>(top) + to_vertex) * spacing;
  }
}

} // namespace

Wavelet ricker_wavelet(double frequency) {
  const auto signal = [frequency](const Point &, double time) {
    const double square = std::pow(pi * frequency * time, 2);
    return square < 700 ? (1 - 2 * square) * std::exp(-square) : 0;
  };
  return {Formula(signal, true, 0, "Sources/Wavelet = ricker"), frequency,
          ricker_bandwidth * frequency, -ricker_periods / frequency, ricker_periods / frequency};
}

Wavelet sampled_wavelet(const Formula &signal, double from, double until) {
  Wavelet wavelet{signal, 0, 0, -for_ever, for_ever};
  const std::vector<double> samples = samples_of(signal, from, until);
  if (const double peak = peak_of(samples); peak > 0) {
    const auto counts = [&](double value) { return std::abs(value) >= negligible * peak; };
    const double n_quiet_before = std::ranges::find_if(samples, counts) - samples.begin();
    const double n_quiet_after =
        std::find_if(samples.rbegin(), samples.rend(), counts) - samples.rbegin();
    const double spacing = (until - from) / (n_samples - 1);
    // A single quiet sample may be a zero of a signal that goes on.
    if (n_quiet_before > 1)
      wavelet.active_from = from + (n_quiet_before - 1) * spacing;
    if (n_quiet_after > 1)
      wavelet.active_until = until - (n_quiet_after - 1) * spacing;
  }
  find_frequencies(wavelet, std::max(from, wavelet.active_from),
                   std::min(until, wavelet.active_until));
  if (!(wavelet.dominant_frequency > 0) || !std::isfinite(wavelet.highest_frequency))
    throw InputError(concat(signal.origin(), ": the times from ", from, " to ", until,
                            " are too close or too far apart to compute with. Change their unit."));
  return wavelet;
}

PointSource make_source(const Point &position, const Wavelet &wavelet, double amplitude,
                        double delay) {
  const auto signal = [shape = wavelet.signal, amplitude, delay](const Point &, double time) {
    return amplitude * shape({}, time - delay);
  };
  return {position,
          Formula(signal, true, 0, wavelet.signal.origin()),
          wavelet.dominant_frequency,
          wavelet.highest_frequency,
          wavelet.active_from + delay,
          wavelet.active_until + delay,
          {},
          {0, wavelet.has_corner}};
}

double relative_jump(const Formula &signal, double from, double until) {
  constexpr int n_samples = 1 << 12;
  const auto time = [&](int i) { return std::lerp(from, until, 1. * i / (n_samples - 1)); };
  std::vector<double> values(n_samples);
  for (int i = 0; i < n_samples; ++i)
    values[i] = signal({}, time(i));
  // A jump stands out from the differences beside it, even where the signal is steeper elsewhere.
  const auto rise = [&](int i) {
    return values[std::clamp(i, 0, n_samples - 2) + 1] - values[std::clamp(i, 0, n_samples - 2)];
  };
  const auto excess = [&](int i) { return std::abs(2 * rise(i) - rise(i - 1) - rise(i + 1)); };
  int steepest = 0;
  for (int i = 1; i + 1 < n_samples; ++i)
    steepest = excess(i) > excess(steepest) ? i : steepest;
  // What no time step could follow counts as a jump too.
  constexpr int n_halvings = 8;
  double early = time(steepest), late = time(steepest + 1);
  for (int i = 0; i < n_halvings; ++i) {
    const double middle = (early + late) / 2, value = signal({}, middle);
    (std::abs(value - signal({}, early)) > std::abs(signal({}, late) - value) ? late : early) =
        middle;
  }
  const double left = std::abs(signal({}, late) - signal({}, early));
  const double peak = std::abs(std::ranges::max(values, {}, [](double x) { return std::abs(x); }));
  return peak > 0 && 2 * left > std::abs(rise(steepest)) ? left / peak : 0;
}

} // namespace leapwave

#include <leapwave/input/wavelet.h>

#include <leapwave/base/format.h>

#include <algorithm>
#include <iomanip>

namespace leapwave {
namespace {

/// Ricker's wavelet has this share of its peak one period before it, and 2e-5 at the default Delay.
constexpr double tolerated_share = 1e-3, share_at_onset = 2e-5;

constexpr int n_samples = 1 << 12;

struct Stretch {
  double from = 0, until = 0;
  std::vector<double> sizes;

  Stretch(const Formula &signal, double from, double until) : from(from), until(until) {
    for (int i = 0; i < n_samples; ++i)
      sizes.push_back(std::abs(signal({}, time(i))));
  }

  double time(long i) const {
    return std::lerp(from, until, static_cast<double>(i) / (n_samples - 1));
  }
  double peak() const { return std::ranges::max(sizes); }
};

/// Samples the signal up to `start`. A formula such as sin(t) has no beginning, and is meant to be
/// switched on at the start.
std::optional<Stretch> past_of(const Wavelet &wavelet, double start, double end) {
  if (std::isfinite(wavelet.active_from))
    return Stretch(wavelet.signal, wavelet.active_from, std::min(start, wavelet.active_until));
  try {
    Stretch past(wavelet.signal, start - 2 * (end - start), start);
    const double earliest =
        *std::max_element(past.sizes.begin(), past.sizes.begin() + n_samples / 4);
    if (earliest <= share_at_onset * past.peak())
      return past;
  } catch (const InputError &) {
    // A formula need not be defined before the start.
  }
  return std::nullopt;
}

struct TruncatedOnset {
  double share = 0;
  /// It sets in so long before the start, or has 0 if its onset is abrupt.
  double duration = 0;
};

/// Returns what the run cuts off, if that matters. The times are the wavelet's own.
std::optional<TruncatedOnset> truncated_onset(const Wavelet &wavelet, double start, double end) {
  if (wavelet.active_from > start)
    return std::nullopt;
  const std::optional<Stretch> past = past_of(wavelet, start, end);
  const double until = std::isfinite(wavelet.active_until) ? wavelet.active_until : end;
  const Stretch future(wavelet.signal, start, std::max(start, until));
  const double reached = std::max(future.sizes[0], past ? past->peak() : 0);
  const double peak = std::max(reached, future.peak());
  if (reached <= tolerated_share * peak)
    return std::nullopt;
  TruncatedOnset found{reached / peak, 0};
  if (past) {
    const auto onset = std::ranges::find_if(
        past->sizes, [&](double size) { return size > share_at_onset * peak; });
    // A signal that jumps up at the start gains nothing by a delay.
    if (const long i = onset - past->sizes.begin(); i < n_samples - 1)
      found.duration = start - past->time(i);
  }
  return found;
}

} // namespace

void judge_onsets(Parameters &parameters, const std::vector<double> *ricker_delays) {
  // So many periods before its peak, Ricker's wavelet is at 1e-3 and at 1e-12 of that.
  constexpr double faint_periods = 0.9985, silent_periods = 1.794;
  const double start = parameters.time.start, end = parameters.time.end;
  std::optional<double> shared_jump;
  for (std::size_t i = 0; i < parameters.shot.sources.size(); ++i) {
    PointSource &source = parameters.shot.sources[i];
    if (ricker_delays != nullptr) {
      const double peak = (*ricker_delays)[i], period = 1 / source.dominant_frequency;
      if (start <= peak - faint_periods * period)
        source.negligible_before = peak - silent_periods * period;
      else if (const double size = std::abs(source.signal({}, peak)); size > 0)
        source.abruptness.jump = std::abs(source.signal({}, start)) / size;
      continue;
    }
    const double margin =
        (std::min(end, source.active_until) - std::max(start, source.active_from)) / 64;
    const double from = std::max(start, source.active_from - margin),
                 until = std::min(end, source.active_until + margin);
    if (from >= until)
      continue;
    try {
      // All sources have one shape, and there may be very many.
      if (!shared_jump || (*shared_jump == 0 && i < 16))
        shared_jump = std::max(
            relative_jump(source.signal, from, until),
            from > start ? 0
                         : std::abs(source.signal({}, start)) /
                               std::max(Stretch(source.signal, from, until).peak(), 1e-300));
    } catch (const InputError &) {
      return; // The run says so when it needs that value.
    }
    source.abruptness.jump = *shared_jump;
  }
}

void warn_if_under_way(Parameters &parameters, std::size_t source, const Wavelet &wavelet,
                       double delay) {
  const std::optional<TruncatedOnset> lead =
      truncated_onset(wavelet, parameters.time.start - delay, parameters.time.end - delay);
  if (!lead)
    return;
  const auto short_form = std::setprecision(3);
  const std::string remedy =
      lead->duration > 0
          ? concat("Raise Sources/Delay, or lower Time/Start, by ", short_form, lead->duration)
          : "Let it rise from zero, and choose a Sources/Delay that puts the rise after Start";
  parameters.warnings.push_back(
      concat("the wavelet of source ", source + 1,
             " is already under way at Start, having reached ", short_form, 100 * lead->share,
             "% of its peak. The cut excites frequencies that no mesh resolves. ", remedy, "."));
}

} // namespace leapwave

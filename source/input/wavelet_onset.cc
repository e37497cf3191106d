#include <leapwave/input/wavelet.h>

#include <leapwave/base/errors.h>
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

/// The signal up to `start`, if it has a beginning. A formula such as sin(t) has none, and is meant
/// to be switched on at the start.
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

struct HeadStart {
  /// The most that the wavelet has reached by the start, as a share of its peak.
  double share = 0;
  /// How long before the start it sets in; 0 if it has no gentle onset to wait for.
  double duration = 0;
};

/// What a run from `start` to `end`, in the wavelet's own time, cuts off, if that matters.
std::optional<HeadStart> head_start(const Wavelet &wavelet, double start, double end) {
  if (wavelet.active_from > start)
    return std::nullopt;
  const std::optional<Stretch> past = past_of(wavelet, start, end);
  const double until = std::isfinite(wavelet.active_until) ? wavelet.active_until : end;
  const Stretch future(wavelet.signal, start, std::max(start, until));
  const double reached = std::max(future.sizes[0], past ? past->peak() : 0);
  const double peak = std::max(reached, future.peak());
  if (reached <= tolerated_share * peak)
    return std::nullopt;
  HeadStart found{reached / peak, 0};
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

double relative_jump(const Formula &signal, double from, double until) {
  const Stretch stretch(signal, from, until);
  std::vector<double> values(n_samples);
  for (int i = 0; i < n_samples; ++i)
    values[i] = signal({}, stretch.time(i));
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
  double early = stretch.time(steepest), late = stretch.time(steepest + 1);
  for (int i = 0; i < n_halvings; ++i) {
    const double middle = (early + late) / 2, value = signal({}, middle);
    (std::abs(value - signal({}, early)) > std::abs(signal({}, late) - value) ? late : early) =
        middle;
  }
  const double left = std::abs(signal({}, late) - signal({}, early));
  return stretch.peak() > 0 && 2 * left > std::abs(rise(steepest)) ? left / stretch.peak() : 0;
}

void judge_onsets(Parameters &parameters, const std::vector<double> *ricker_delays) {
  // So many periods before its peak, Ricker's wavelet is at 1e-3 and at 1e-12 of that.
  constexpr double faint_periods = 0.9985, silent_periods = 1.794;
  const double start = parameters.time.start, end = parameters.time.end;
  std::optional<double> shared_jump;
  for (std::size_t i = 0; i < parameters.sources.size(); ++i) {
    PointSource &source = parameters.sources[i];
    if (ricker_delays != nullptr) {
      const double peak = (*ricker_delays)[i], period = 1 / source.dominant_frequency;
      if (start <= peak - faint_periods * period)
        source.foot_from = peak - silent_periods * period;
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
      // All have one shape, and there may be very many.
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

double onset_time(const Parameters &parameters) {
  const Parameters::Equation &equation = parameters.equation;
  const double start = parameters.time.start;
  if (parameters.keeps_released_numbers || !equation.initial_displacement.is_zero() ||
      !equation.initial_velocity.is_zero() || !equation.source.is_zero() ||
      parameters.boundary.drives_the_wave())
    return start;
  double onset = start;
  for (const PointSource &source : parameters.sources) {
    if (!source.foot_from)
      return start;
    onset = std::min(onset, *source.foot_from);
  }
  // A run that is so much shorter than the foot sees nothing of the wavelet.
  constexpr double most_run_lengths = 10;
  return start - onset > most_run_lengths * (parameters.time.end - start) ? start : onset;
}

void warn_if_under_way(Parameters &parameters, std::size_t source, const Wavelet &wavelet,
                       double delay) {
  const std::optional<HeadStart> lead =
      head_start(wavelet, parameters.time.start - delay, parameters.time.end - delay);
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

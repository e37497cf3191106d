#include <leapwave/problem/settings.h>

#include <algorithm>

namespace leapwave {

double onset_time(const SolverSettings &settings, const Shot &shot) {
  const double start = settings.time.start;
  if (!settings.time.has_lead_in || !shot.has_only_point_sources() ||
      settings.boundary.drives_the_wave())
    return start;
  double onset = start;
  for (const PointSource &source : shot.sources) {
    if (!source.negligible_before)
      return start;
    onset = std::min(onset, *source.negligible_before);
  }
  // A run that is so much shorter than the lead-in sees nothing of the wavelet.
  constexpr double most_run_lengths = 10;
  return start - onset > most_run_lengths * (settings.time.end - start) ? start : onset;
}

} // namespace leapwave

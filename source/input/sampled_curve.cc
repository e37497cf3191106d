#include "sampled_curve.h"

#include <algorithm>
#include <cmath>

// Boost's pchip and makima flatten or overshoot peaks, and both round the corners of a ramp.

namespace leapwave {
namespace {

using Sample = SampledCurve::Sample;
using Tilt = SampledCurve::Tilt;

/// A piece is judged by six samples. Fewer than that are the corners of a polygon.
constexpr long fewest_smooth_samples = 6;

/// The roughness is 1 or more at a corner, and 1 − cos(2π/n) on a sine with n samples a period.
constexpr double most_roughness = 0.8;

/// Two equal values mostly mean a plateau, whose two corners have a roughness of only 0.5.
constexpr double most_roughness_by_a_plateau = 0.4;

/// A bend changes by at most this factor from one sample to the next, near a point of inflection.
constexpr double most_growth_of_bends = 3;

/// Samples that resolve a wave stay this close to it, as a share of its range: Ricker's does with
/// eight a period. A cubic that strays further from its chord is invented.
constexpr double most_bulge = 0.08;

/// Fritsch and Carlson: a cubic is monotone if its end slopes are 0 to 3 times its chord's.
constexpr double steepest_monotone_slope = 3;

/// Piece i lies between the samples i and i + 1.
class Shape {
public:
  explicit Shape(const std::vector<Sample> &samples)
      : samples(samples), last(std::ssize(samples) - 1) {
    const auto [lowest, highest] = std::ranges::minmax(samples, {}, &Sample::value);
    range = highest.value - lowest.value;
  }

  /// A slope is that of the parabola through the sample and its neighbours.
  Tilt tilt(long i) const {
    const double span = samples[i + 1].time - samples[i].time;
    Tilt tilt{-span * bend(i), span * bend(i + 1)};
    const double before = chord(i - 1), own = chord(i), after = chord(i + 1);
    const bool by_a_plateau = before == 0 || own == 0 || after == 0;
    const double bulge = span * std::max(std::abs(tilt.left), std::abs(tilt.right)) / 4;
    if (!(roughness(i) <= (by_a_plateau ? most_roughness_by_a_plateau : most_roughness)) ||
        !(bulge <= most_bulge * range))
      return {};
    const bool may_hold_a_peak = (before > 0 && after < 0) || (before < 0 && after > 0);
    if (!may_hold_a_peak) {
      const auto [least, most] = std::minmax({-own, (steepest_monotone_slope - 1) * own});
      tilt = {std::clamp(tilt.left, least, most), std::clamp(tilt.right, least, most)};
    }
    return tilt;
  }

private:
  const std::vector<Sample> &samples;
  long last;
  double range = 0;

  long inner(long i) const { return std::clamp(i, 1L, last - 1); }

  double chord(long i) const {
    i = std::clamp(i, 0L, last - 1);
    return (samples[i + 1].value - samples[i].value) / (samples[i + 1].time - samples[i].time);
  }

  /// Returns the second divided difference round sample i.
  double bend(long i) const {
    i = inner(i);
    return (chord(i) - chord(i - 1)) / (samples[i + 1].time - samples[i - 1].time);
  }

  /// Returns how far a bend is from the line through two others, which is zero on a cubic.
  double curvature_defect(long i) const {
    i = inner(i);
    // A plateau at an end is taken to go on, with a bend of zero.
    if ((i == 1 && chord(0) == 0) || (i == last - 1 && chord(i) == 0))
      return std::abs(bend(i) - bend(i == 1 ? 2 : i - 1) / 2);
    const long a = i == 1 ? 3 : i - 1, b = i == last - 1 ? last - 3 : i + 1;
    const auto centre = [&](long k) {
      return (samples[k - 1].time + samples[k].time + samples[k + 1].time) / 3;
    };
    const double share = (centre(i) - centre(a)) / (centre(b) - centre(a));
    return std::abs(bend(i) - (bend(a) + share * (bend(b) - bend(a))));
  }

  /// Returns the curvature_defect at the ends of piece i, as a share of the bends round it.
  double roughness(long i) const {
    const double own = std::max(std::abs(bend(i)), std::abs(bend(i + 1)));
    const double beside = std::max(std::abs(bend(inner(i) - 1)), std::abs(bend(inner(i + 1) + 1)));
    const double scale = std::max(own, std::min(beside, most_growth_of_bends * own));
    return scale > 0 ? std::max(curvature_defect(i), curvature_defect(i + 1)) / scale : 0;
  }
};

} // namespace

SampledCurve::SampledCurve(std::vector<Sample> given)
    : samples(std::move(given)), tilts(samples.size() - 1) {
  if (std::ssize(samples) < fewest_smooth_samples)
    return;
  const Shape shape(samples);
  for (long i = 0; i < std::ssize(tilts); ++i)
    tilts[i] = shape.tilt(i);
}

double SampledCurve::operator()(double time) const {
  if (!(time >= samples.front().time && time <= samples.back().time))
    return 0;
  const auto right =
      std::ranges::lower_bound(samples.begin() + 1, samples.end(), time, {}, &Sample::time);
  const Sample &a = right[-1], &b = *right;
  const Tilt &tilt = tilts[right - 1 - samples.begin()];
  const double span = b.time - a.time, s = (time - a.time) / span;
  return a.value + s * (b.value - a.value) +
         span * s * (1 - s) * ((1 - s) * tilt.left - s * tilt.right);
}

} // namespace leapwave

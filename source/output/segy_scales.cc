#include <leapwave/output/segy_scales.h>

#include <leapwave/base/format.h>

#include <algorithm>
#include <limits>

namespace leapwave::output {
namespace {

/// A 32-bit integer holds this.
constexpr double largest_whole = 2e9;
/// The standard's scalar multiplies or divides by at most this.
constexpr double largest_scalar = 1e4;

double largest_of(const std::vector<double> &values) {
  double largest = 0;
  for (const double value : values)
    largest = std::max(largest, std::abs(value));
  return largest;
}

/// Rounding may move a length so far. Surveys in metres pass, and keep their whole metres.
double length_tolerance(const SurveyLayout &layout, double largest_coordinate) {
  // Rounding may neither shift the gather visibly nor merge or bunch neighbouring traces.
  constexpr double share_of_reach = 0.01, share_of_spacing = 0.25;
  const double noise = 1e-12 * largest_coordinate;
  const std::vector<Point> &receivers = layout.receivers;
  double reach = 0;
  std::vector<double> gaps;
  for (std::size_t i = 0; i < receivers.size(); ++i) {
    reach = std::max(
        reach, distance(receivers[i], layout.sources.empty() ? receivers[0] : layout.sources[0]));
    if (i > 0 && distance(receivers[i], receivers[i - 1]) > noise)
      gaps.push_back(distance(receivers[i], receivers[i - 1]));
  }
  std::ranges::sort(gaps);
  return std::min(reach > noise ? share_of_reach * reach : HUGE_VAL,
                  gaps.empty() ? HUGE_VAL : share_of_spacing * gaps[gaps.size() / 2]);
}

/// The power nearest to 0 at which the lengths fit and are exact enough, given a scalar up to
/// `scalar`. It is a multiple of 3, so that kilometres become metres.
int length_power(const std::vector<double> &lengths, double tolerance, double scalar) {
  constexpr int step = 3;
  const double largest = largest_of(lengths);
  const auto is_too_coarse = [&](int power) {
    const double factor = scalar * std::pow(10., power);
    return std::ranges::any_of(lengths, [&](double length) {
      return std::abs(std::round(factor * length) / factor - length) > tolerance;
    });
  };
  int power = 0;
  while (largest * std::pow(10., power) > largest_whole * scalar)
    power -= step;
  while (is_too_coarse(power) && largest * scalar * std::pow(10., power + step) <= largest_whole)
    power += step;
  return power;
}

int sample_power(const Traces &traces) {
  double peak = 0;
  for (std::size_t i = 0; i < traces.values.size(); ++i)
    if (i % traces.n_columns > 0 && std::isfinite(traces.values[i]))
      peak = std::max(peak, std::abs(traces.values[i]));
  // Below this peak, samples that still count beside it would lose digits.
  using Single = std::numeric_limits<float>;
  constexpr double least_peak = Single::min() / Single::epsilon();
  const bool fits = peak == 0 || (peak >= least_peak && peak <= Single::max());
  return fits ? 0 : -static_cast<int>(std::floor(std::log10(peak)));
}

} // namespace

Point upright(const Point &point, int dimension) {
  return dimension == 2 ? Point{point[0], 0, point[1]} : point;
}

std::vector<double> offsets_of(const SurveyLayout &layout) {
  std::vector<double> offsets(layout.receivers.size());
  for (std::size_t i = 0; i < offsets.size() && !layout.sources.empty(); ++i) {
    const Point way = upright(moved(layout.receivers[i], -1, layout.sources[0]), layout.dimension);
    offsets[i] = std::copysign(std::hypot(way[0], way[1]), way[0]);
  }
  return offsets;
}

SegyScales::SegyScales(const Traces &traces, const SurveyLayout &layout)
    : samples(sample_power(traces)) {
  std::vector<double> places;
  for (const std::vector<Point> *points : {&layout.sources, &layout.receivers})
    for (const Point &point : *points)
      places.insert(places.end(), point.begin(), point.end());
  const double largest = largest_of(places), tolerance = length_tolerance(layout, largest);
  offsets = length_power(offsets_of(layout), tolerance, 1);
  coordinates = length_power(places, tolerance, largest_scalar);
  const double room = largest_whole / (largest * std::pow(10., coordinates));
  coordinate_scalar =
      std::clamp(std::pow(10., std::floor(std::log10(room))), 1 / largest_scalar, largest_scalar);
}

std::vector<std::string> SegyScales::warnings() const {
  std::vector<std::string> all;
  if (offsets != 0)
    all.push_back(concat("receivers.sgy holds each offset times 1e", offsets,
                         offsets == 3 ? ", which is in metres if the case is in km" : "",
                         ". SEG-Y has only whole numbers for offsets, which cannot hold these in "
                         "the case's unit of length."));
  if (coordinates != 0)
    all.push_back(concat("receivers.sgy holds each coordinate times 1e", coordinates,
                         ". SEG-Y's scalar cannot hold these in the case's unit of length."));
  if (samples != 0)
    all.push_back(concat("receivers.sgy holds each sample times 1e", samples,
                         ", as the traces lie outside the range of single precision. The "
                         "transduction constant in its trace headers undoes that. receivers.csv "
                         "has the true values."));
  return all;
}

} // namespace leapwave::output

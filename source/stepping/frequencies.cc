#include <leapwave/stepping/frequencies.h>

#include <leapwave/base/errors.h>
#include <leapwave/input/wavelet.h>

#include <numbers>
#include <utility>

namespace leapwave {
namespace {

/// Enough to find a patch of a few hundredths of the domain, in a few milliseconds.
constexpr int n_places = 1024, n_times = 48;

/// The n-th of a sequence that fills the unit interval evenly, for each of four directions. The
/// steps are powers of the root of x⁵ = x + 1.
double spread_out(int n, int direction) {
  return std::fmod(0.5 + (n + 1) * std::pow(1.1673039782614187, -1 - direction), 1);
}

/// From the ratio of curvature to slope. Unlike a spectrum this is right for a signal that has not
/// gone through a period, but it is far too high for one with corners.
double frequency_by_slopes(const Formula &signal, double from, double until) {
  constexpr int n = 1 << 13;
  // A Ricker wavelet's highest frequency over this measure of it.
  constexpr double bandwidth = 1.9;
  const double step = (until - from) / n;
  double slopes = 0, bends = 0, before = signal({}, from), now = signal({}, from + step);
  for (int i = 2; i <= n; ++i) {
    const double next = signal({}, std::lerp(from, until, 1. * i / n));
    slopes = std::hypot(slopes, next - now);
    bends = std::hypot(bends, next - 2 * now + before);
    before = std::exchange(now, next);
  }
  return slopes > 0 ? bandwidth * bends / slopes / step / (2 * std::numbers::pi) : 0;
}

Frequencies::OfFormula look_at(const Formula &formula, const std::vector<Point> &places,
                               const Parameters::Time &time) {
  Frequencies::OfFormula result{0, time.start};
  if (!formula.depends_on_time())
    return result;
  double loudest = 0, widest = 0;
  Point liveliest{};
  for (const Point &place : places) {
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (int i = 0; i < n_times; ++i) {
      const double t = std::lerp(time.start, time.end, spread_out(i, 0)), value = formula(place, t);
      low = std::min(low, value);
      high = std::max(high, value);
      if (std::abs(value) > loudest) {
        loudest = std::abs(value);
        result.loudest_time = t;
      }
    }
    if (high - low > widest) {
      widest = high - low;
      liveliest = place;
    }
  }
  if (widest == 0)
    return result;
  const Formula signal([&](const Point &, double t) { return formula(liveliest, t); }, true, 0,
                       formula.origin());
  result.highest = frequency_by_slopes(signal, time.start, time.end);
  result.jump = relative_jump(signal, time.start, time.end);
  // The spectrum of so short a stretch would show only that stretch's length.
  constexpr double least_periods = 2;
  if (result.highest * (time.end - time.start) > least_periods)
    result.highest =
        std::min(result.highest, sampled_wavelet(signal, time.start, time.end).highest_frequency);
  return result;
}

/// Places in these trees, each on the face given with it or for −1 inside.
std::vector<Point> places_in(const Geometry &geometry,
                             const std::vector<std::pair<int, int>> &parts) {
  std::vector<Point> places;
  for (int n = 0; n < n_places; ++n) {
    const auto [tree, face] =
        parts[static_cast<std::size_t>(spread_out(n, 3) * static_cast<double>(parts.size()))];
    Point reference{spread_out(n, 0), spread_out(n, 1), spread_out(n, 2)};
    if (face >= 0)
      reference[face / 2] = face % 2;
    places.push_back(geometry.map({tree}, reference));
  }
  return places;
}

} // namespace

Frequencies Frequencies::of(const Geometry &geometry, const Medium &medium,
                            const Parameters &parameters) {
  Frequencies result;
  for (const PointSource &source : parameters.sources)
    result.points = std::max(result.points, source.highest_frequency);

  const auto look = [&](const Formula &formula, std::optional<BoundaryKind> on_faces) -> OfFormula {
    if (formula.is_zero())
      return {};
    std::vector<std::pair<int, int>> parts;
    for (int tree = 0; tree < geometry.n_trees(); ++tree)
      for (int face = -1; face < 2 * geometry.dimension(); ++face)
        if (face < 0 ? !on_faces : on_faces && medium.boundary({tree}, face) == on_faces)
          parts.emplace_back(tree, face);
    try {
      const std::vector<Point> places = places_in(geometry, parts);
      OfFormula found = look_at(formula.component(0), places, parameters.time);
      for (int c = 1; c < formula.n_components(); ++c) {
        const OfFormula own = look_at(formula.component(c), places, parameters.time);
        const double jump = std::max(found.jump, own.jump);
        found = own.highest > found.highest ? own : found;
        found.jump = jump;
      }
      return found;
    } catch (const InputError &) {
      // The run says so itself if it needs a value that is not finite, and keeps what came before.
      return {0, parameters.time.start};
    }
  };
  result.source = look(parameters.equation.source, std::nullopt);
  result.boundary = look(parameters.boundary.dirichlet_value, BoundaryKind::dirichlet);
  result.slope = look(parameters.boundary.neumann_value, BoundaryKind::neumann);
  return result;
}

} // namespace leapwave

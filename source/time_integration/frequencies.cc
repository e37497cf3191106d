#include <leapwave/time_integration/frequencies.h>

#include <leapwave/problem/wavelet.h>

namespace leapwave {
namespace {

/// These find a patch of a few hundredths of the domain in a few milliseconds.
constexpr int n_places = 1024, n_times = 48;

/// Fills the unit interval evenly in each of four directions, by powers of the root of x⁵ = x + 1.
double spread_out(int n, int direction) {
  return std::fmod(0.5 + (n + 1) * std::pow(1.1673039782614187, -1 - direction), 1);
}

/// Unlike a spectrum, the ratio of curvature to slope is right for less than a period of a signal,
/// but it is far too high for one with corners.
double frequency_by_slopes(const Formula &signal, double from, double until) {
  constexpr int n = 1 << 13;
  // A Ricker wavelet's highest frequency is this times the measure.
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
                               const TimeSettings &time) {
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

/// Each part is a tree and a face, or −1 for its inside.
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

Frequencies Frequencies::of(const Geometry &geometry, const Medium &medium, const Shot &shot,
                            const BoundarySettings &boundary, const TimeSettings &time) {
  Frequencies result;
  for (const PointSource &source : shot.sources)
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
      OfFormula found = look_at(formula.component(0), places, time);
      for (int c = 1; c < formula.n_components(); ++c) {
        const OfFormula own = look_at(formula.component(c), places, time);
        const double jump = std::max(found.jump, own.jump);
        found = own.highest > found.highest ? own : found;
        found.jump = jump;
      }
      return found;
    } catch (const InputError &) {
      // The run says so itself if it needs a value that is not finite, and keeps what came before.
      return {0, time.start};
    }
  };
  result.source = look(shot.source, std::nullopt);
  result.boundary = look(boundary.dirichlet_value, BoundaryKind::dirichlet);
  result.slope = look(boundary.neumann_value, BoundaryKind::neumann);
  return result;
}

} // namespace leapwave

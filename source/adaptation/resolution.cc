#include <leapwave/adaptation/resolution.h>

#include <leapwave/adaptation/error_indicators.h>
#include <leapwave/adaptation/prescribed.h>
#include <leapwave/base/tensor_product.h>
#include <leapwave/problem/limits.h>

#include <random>

namespace leapwave {
namespace {

using std::numbers::pi;

constexpr int n_places = 256, highest_degree = 6;
/// A Ricker wavelet's errors in space and in time are those of these shares of its highest
/// frequency, as the errors weigh its spectrum by high powers.
constexpr double space_band = 0.69, time_band = 0.58;
/// Time gets this share of the misfit: work goes like 1/(h^d Δt), and the space error falls faster.
constexpr double time_share = 0.35;
/// With fewer, a trace cannot be interpolated for the comparison.
constexpr double least_steps_per_period = 12;
/// Fewer lie outside the range of the formulas for the error.
constexpr double least_points_per_wavelength = 2.8;

/// Each degree shortens the step by this ratio, which leaves under a third of the error in time.
constexpr double step_ratio = 1.35;

/// Finds the least x at which a falling function is at most `wanted`.
double solve(const std::function<double(double)> &function, double wanted, double low,
             double high) {
  constexpr int n_bisections = 40;
  for (int i = 0; i < n_bisections; ++i) {
    const double middle = std::sqrt(low * high);
    (function(middle) > wanted ? low : high) = middle;
  }
  return high;
}

/// Rounds up to a value that the parameter file can show in a few digits.
double rounded(double value) {
  constexpr int n_bits = 6;
  const double unit = std::ldexp(1., std::ilogb(value) - n_bits);
  return std::ceil(value / unit) * unit;
}

} // namespace

TraceResolution one_degree_higher(const TraceResolution &given) {
  const auto &[degree, cells, points_per_wavelength, steps_per_period, levels_at_jumps] = given;

  return {degree + 1, cells, points_per_wavelength * (degree + 1) / degree,
          rounded(step_ratio * steps_per_period), levels_at_jumps};
}

TraceResolution one_degree_lower(const TraceResolution &given) {
  const auto &[degree, cells, points_per_wavelength, steps_per_period, levels_at_jumps] = given;
  return {degree - 1, cells, points_per_wavelength * (degree - 1) / degree,
          std::max(least_steps_per_period, steps_per_period / step_ratio), levels_at_jumps};
}

ResolutionPlanner::ResolutionPlanner(const BaseMesh &base, const Medium &medium,
                                     const AdaptationSettings &settings, bool is_box)
    : base(base), medium(medium), settings(settings), is_box(is_box),
      frequency(highest_source_frequency(settings)) {
  const TimeSettings &time = settings.time;
  for (const PointSource &source : settings.shot.sources) {
    dominant_frequency = std::max(dominant_frequency, source.dominant_frequency);
    // A wavelet's body follows its foot by about a period and a half.
    duration =
        std::max(duration, time.end - std::max(time.start, source.active_from +
                                                               1.5 / source.dominant_frequency));
  }
  duration = std::max(duration, 1 / dominant_frequency);

  std::mt19937 dice;
  for (int i = 0; i < n_places; ++i) {
    Cell cell{static_cast<int>(dice() % base.coarse().n_cells())};
    while (cell.level < base.level())
      cell = cell.child(static_cast<int>(dice() % (1U << base.dimension())));
    Point inside{};
    for (int d = 0; d < base.dimension(); ++d)
      inside[d] = std::ldexp(dice(), -32);
    places.emplace_back(cell, inside);
    const Material material = medium.at(cell, base.geometry().map(cell, inside));
    const double speed = material.least_speed();
    speed_ratio += material.speed / speed / n_places;
    slowest = std::min(slowest, speed);
    fastest = std::max(fastest, speed);
  }
}

double ResolutionPlanner::space_misfit(int degree, double cells_per_wavelength) const {
  const double phase = 2 * pi * space_band / cells_per_wavelength;
  const double shape = relative_interpolation_error(degree, phase);
  const double dispersion =
      shape * shape / (2 * degree) * 2 * pi * space_band * frequency * duration;
  // A source and a receiver each sample the wave between the nodes.
  const double sampling = relative_interpolation_error(degree, phase * time_band / space_band) *
                          phase / (2 * degree + 2);
  return std::hypot(dispersion, sampling);
}

double ResolutionPlanner::time_misfit(double steps_per_period) const {
  const double omega = 2 * pi * time_band * frequency;
  return std::pow(omega / (steps_per_period * dominant_frequency), 4) / 720 * omega * duration;
}

std::vector<ResolutionPlanner::Sample>
ResolutionPlanner::samples(const TraceResolution &resolution) const {
  const Geometry &geometry = base.geometry();
  const int dimension = base.dimension();
  const GeometrySettings &box = settings.geometry;
  std::vector<Sample> result;
  for (const auto &[base_cell, inside] : places) {
    // The changed box's cells have these sides in the unit cube of a given cell.
    Point sides{1, 1, 1};
    double edge = mean_edge(geometry, base_cell);
    if (is_box) {
      double square = 0;
      for (int d = 0; d < dimension; ++d) {
        sides[d] = static_cast<double>(box.cells[d]) / static_cast<double>(resolution.cells[d]);
        square +=
            std::pow((box.upper[d] - box.lower[d]) / static_cast<double>(resolution.cells[d]), 2);
      }
      edge = std::ldexp(std::sqrt(square / dimension), -box.global_refinements);
    }
    const int deepest = settings.mesh_change.maximum_level;
    for (int level = 0;; ++level) {
      const auto speed_at = [&, &cell = base_cell, &point = inside](const Point &unit) {
        Point reference{};
        for (int d = 0; d < dimension; ++d) {
          const double side = std::ldexp(std::min(sides[d], 1.), -level);
          reference[d] = side * (std::floor(point[d] / side) + unit[d]);
        }
        return medium.at(cell, geometry.map(cell, reference)).least_speed();
      };
      const double speed = medium.varies_in(base_cell) ? deciding_speed(dimension, speed_at)
                                                       : speed_at({0.5, 0.5, 0.5});
      const double size = std::ldexp(edge, -level);
      if (level >= deepest ||
          resolution.points_per_wavelength / resolution.degree * size <= speed / frequency) {
        result.push_back({size, speed, level});
        break;
      }
    }
  }
  return result;
}

/// Divides the given cells by whole numbers so that faces stay faces, unless the medium is uniform.
std::vector<std::array<long, 3>> ResolutionPlanner::boxes_for(double cells_per_wavelength) const {
  if (!is_box)
    return {{}};
  const GeometrySettings &box = settings.geometry;
  const bool is_free = !medium.varies_in(Cell{}) && settings.mesh_change.level.is_zero();
  // The finest level is then the size that the slowest place wants, or the coarsest what the
  // fastest does.
  constexpr int per_octave = 6, most_sizes = 4 * per_octave;
  const double finest = (1 - 1e-6) * slowest / frequency / cells_per_wavelength;
  std::vector<std::array<long, 3>> boxes;
  for (int i = slowest < fastest ? -1 : 0; i <= most_sizes; ++i) {
    const double size = std::ldexp(finest * std::exp2(1. * i / per_octave), box.global_refinements);
    std::array<long, 3> cells{1, 1, 1};
    for (int d = 0; d < base.dimension(); ++d) {
      const auto given = static_cast<double>(box.cells[d]), unit = is_free ? 1 : given;
      const double most = std::min(std::ldexp(given, settings.mesh_change.maximum_level),
                                   std::ldexp(1, limits::levels));
      cells[d] = std::lround(
          std::min(unit * std::ceil((box.upper[d] - box.lower[d]) / size / unit), most));
    }
    if (boxes.empty() || boxes.back() != cells)
      boxes.push_back(cells);
    if (i >= 0 && std::exp2(1. * i / per_octave) >= fastest / slowest)
      break;
  }
  return boxes;
}

double ResolutionPlanner::work(const TraceResolution &resolution,
                               const std::vector<Sample> &cells) const {
  const int dimension = base.dimension(), degree = resolution.degree + 1;
  // These were measured: the stable rate of steps over c k²/h, and the costs of set-up and grading.
  const double stable_rate = 0.25 * std::sqrt(dimension) * speed_ratio;
  constexpr double set_up_in_steps = 100, graded_cost = 1.5;
  double n_base_cells = base.n_cells();
  for (int d = 0; d < dimension && is_box; ++d)
    n_base_cells *=
        static_cast<double>(resolution.cells[d]) / static_cast<double>(settings.geometry.cells[d]);
  double sum = 0, n_cells = 0;
  for (const Sample &cell : cells) {
    const double rate =
        std::max(one_degree_higher(resolution).steps_per_period * dominant_frequency,
                 stable_rate * degree * degree * cell.speed / cell.edge);
    const double count = std::ldexp(n_base_cells / n_places, dimension * cell.level);
    n_cells += count;
    sum += count * power(degree, dimension) *
           (set_up_in_steps + rate * (settings.time.end - settings.time.start));
  }
  // The limit is for the given degree, and the least memory that a run can do with.
  constexpr double memory_margin = 3;
  if (memory_margin * n_cells * std::pow(std::max(1., 1. * degree / settings.degree), dimension) >
      base.limit().n_cells)
    return HUGE_VAL;
  const auto [coarsest, finest] = std::ranges::minmax(cells, {}, &Sample::level);
  return coarsest.level < finest.level ? graded_cost * sum : sum;
}

double ResolutionPlanner::foreseen_misfit(const TraceResolution &resolution) const {
  // Each place is as likely to lie on a wave's way.
  double of_space = 0;
  for (const Sample &cell : samples(resolution))
    of_space += space_misfit(resolution.degree, cell.speed / frequency / cell.edge) / n_places;
  return of_space + time_misfit(resolution.steps_per_period);
}

ResolutionPlanner::Plan ResolutionPlanner::plan(double aim) const {
  constexpr double most = 1e6;
  const double steps = rounded(solve([&](double n) { return time_misfit(n); }, time_share * aim,
                                     least_steps_per_period, most));
  TraceResolution best;
  double least_work = HUGE_VAL;
  for (int degree = std::max(settings.degree - 1, 2); degree < highest_degree; ++degree) {
    // The rounding keeps it a short number one degree higher.
    const double points = degree * rounded(solve([&](double n) { return space_misfit(degree, n); },
                                                 aim - time_misfit(steps),
                                                 least_points_per_wavelength / degree, most / 10));
    for (const std::array<long, 3> &cells : boxes_for(points / degree)) {
      const TraceResolution candidate{degree, cells, points, steps};
      const std::vector<Sample> found = samples(candidate);
      // Where Maximum level holds a candidate back, a higher degree does better at any cost.
      const bool is_held_back = std::ranges::any_of(found, [&](const Sample &cell) {
        return points / degree * cell.edge > cell.speed / frequency;
      });
      if (const double own = work(candidate, found);
          own < least_work && (!is_held_back || degree + 1 == highest_degree)) {
        best = candidate;
        least_work = own;
      }
    }
  }
  // Nothing fits into the memory, so the finest that does is wanted.
  constexpr double easing = 4, hopeless = 1e3;
  if (best.degree == 0 && aim < hopeless)
    return plan(easing * aim);
  if (best.degree == 0)
    settings.keys.refuse("Mesh change/Strategy",
                         "the sources' wavelength needs too many cells. " + base.limit().remedy +
                             " Check the units of the mesh, the wave speed and the frequency.");
  return {best, foreseen_misfit(best)};
}

} // namespace leapwave

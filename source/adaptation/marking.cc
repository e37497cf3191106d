#include <leapwave/adaptation/marking.h>
#include <leapwave/base/parallel.h>

namespace leapwave {
namespace {

/// An indicator on an unresolved cell says little about the levels beyond.
constexpr int most_added_levels = 3;
/// These find a threshold to a per cent of a level.
constexpr int n_bisections = 14;
/// A wave's finest cells may take this share of the budget. The rest is for its flanks.
constexpr double finest_share = 0.9;
/// Cells that are too coarse by so little still meet the tolerance, which plans stay below. A level
/// more would cost 2^(d+1) times the work.
constexpr double overlooked_octaves = 0.12;

bool only_travels(const ErrorIndicators &indicators, std::size_t cell) {
  return indicators.travelling[cell] == 1 && indicators.source[cell] == 0;
}

/// A squared indicator of order p falls by 4^p with each level, while the cells multiply by 2^d.
/// The fewest cells result when each new cell has the same share of the sum. So a cell's change of
/// level is its own `height`, log₂(square)/(2p + d), less one threshold for all, rounded up.
class Indicator {
public:
  Indicator(std::vector<double> given, int order, int dimension)
      : squares(std::move(given)), order(order), slope(2 * order + dimension) {
    heights.reserve(squares.size());
    for (const double square : squares)
      heights.push_back(height_of(square));
    for (int change = -range; change <= range; ++change)
      factors[change + range] = std::ldexp(1., -2 * order * change);
  }

  double height_of(double square) const { return square > 0 ? std::log2(square) / slope : -1e3; }

  static int change(double height, double threshold) {
    return static_cast<int>(std::clamp<double>(height - threshold + range + 1, 0, 2 * range)) -
           range;
  }
  int change(std::size_t cell, double threshold) const { return change(heights[cell], threshold); }
  double predicted(std::size_t cell, int change) const {
    return squares[cell] * factors[change + range];
  }

  /// Returns the threshold at which the root of the predicted sum is `target`.
  double threshold_for(double target, const std::vector<int> &levels) const {
    // Each new cell gets between the whole sum and a very small share of it.
    double high = height_of(target * target) + 1, low = high - 1 - 40. / slope;
    for (int i = 0; i < n_bisections; ++i) {
      const double middle = (low + high) / 2;
      double sum = 0;
      for (std::size_t cell = 0; cell < squares.size(); ++cell)
        sum += predicted(cell, std::max(change(cell, middle), -levels[cell]));
      (parallel::sum(sum) > target * target ? high : low) = middle;
    }
    return low;
  }

  static constexpr int range = 30;
  std::vector<double> squares, heights;
  int order, slope;

private:
  std::array<double, 2 * range + 1> factors{};
};

class Marker {
public:
  Marker(const ErrorIndicators &indicators, const SpaceBudget &budget, int maximum_level)
      : indicators(indicators), mesh(*indicators.mesh), maximum_level(maximum_level),
        shape(indicators.shape, indicators.degree, mesh.dimension()),
        growth(with_source(indicators), indicators.degree + 1, mesh.dimension()),
        caps(mesh.n_cells(), Indicator::range) {
    for (const Cell &cell : mesh.cells())
      levels.push_back(mesh.level(cell));
    if (!(budget.amount > 0))
      return;
    const double even = even_crossing_time(indicators, budget);
    for (std::size_t cell = 0; cell < levels.size(); ++cell)
      caps[cell] =
          Indicator::change(std::log2(indicators.crossing_times[cell] / even), overlooked_octaves);
    // Each gets half to begin with. Both thresholds then move together until the sum fits, as the
    // cells that one asks for serve the other too.
    const std::array start{
        shape.threshold_for(budget.amount / (2 * budget.shape_weight), levels),
        growth.threshold_for(budget.amount / (2 * budget.growth_weight), levels)};
    const auto shift = [&](double octaves) {
      thresholds = {start[0] + octaves / shape.slope, start[1] + octaves / growth.slope};
    };
    // Where the caps alone take the budget, finer flanks would gain nothing.
    constexpr double least_octaves = -2;
    constexpr double most_octaves = 8;
    double low = least_octaves, high = most_octaves;
    for (int i = 0; i < n_bisections / 2 + 1; ++i) {
      shift((low + high) / 2);
      const auto [of_shape, of_growth] = predicted();
      const bool fits =
          budget.shape_weight * of_shape + budget.growth_weight * of_growth <= budget.amount;
      (fits ? low : high) = (low + high) / 2;
    }
    shift(low);
  }

  Marking marking(double travel_time) const {
    Marking result;
    std::tie(result.shape, result.growth) = predicted();
    CellData wanted{1, mesh.cells(), {}};
    std::vector<std::pair<Cell, SizeRegion>> regions;
    for (std::size_t i = 0; i < levels.size(); ++i) {
      const Cell &cell = mesh.cells()[i];
      const int added = allowed(i, change(i));
      wanted.values.push_back(cell.level + added);
      result.n_cells += std::ldexp(1., mesh.dimension() * added);
      // What the base mesh resolves here may still need finer cells in a slower place nearby.
      if (const int carried = travelling_change(i); travel_time > 0 && levels[i] + carried >= 0)
        regions.push_back(
            {cell,
             {mesh.geometry().bounding_box(cell),
              std::ldexp(indicators.crossing_times[i], -allowed(i, carried)), indicators.speeds[i],
              false, indicators.flows.empty() ? EnergyFlux() : indicators.flows[i]}});
    }
    result.n_cells = parallel::sum(result.n_cells);
    result.size_field = {{std::move(wanted)}, cluster(mesh.geometry(), regions, travel_time), {}};
    result.held_back = worst_cell(true);
    result.worst_place = worst_cell(false).value_or(Point{});
    return result;
  }

private:
  static std::vector<double> with_source(const ErrorIndicators &indicators) {
    std::vector<double> sum = indicators.growth;
    for (std::size_t cell = 0; cell < sum.size(); ++cell)
      sum[cell] += indicators.source[cell];
    return sum;
  }

  int change_for(std::size_t cell, double share, double source) const {
    return std::max(
        Indicator::change(shape.height_of(share * indicators.shape[cell]), thresholds[0]),
        Indicator::change(growth.height_of(share * indicators.growth[cell] + source),
                          thresholds[1]));
  }

  int change(std::size_t cell) const {
    int wanted = std::max(shape.change(cell, thresholds[0]), growth.change(cell, thresholds[1]));
    if (wanted > caps[cell])
      wanted = only_travels(indicators, cell)
                   ? caps[cell]
                   : std::max(caps[cell], change_for(cell, 1 - indicators.travelling[cell],
                                                     indicators.source[cell]));
    return std::max(wanted, -levels[cell]);
  }

  int travelling_change(std::size_t cell) const {
    return std::min(caps[cell], only_travels(indicators, cell)
                                    ? std::max(shape.change(cell, thresholds[0]),
                                               growth.change(cell, thresholds[1]))
                                    : change_for(cell, indicators.travelling[cell], 0));
  }

  int allowed(std::size_t cell, int change) const {
    return std::min({change, most_added_levels, maximum_level - levels[cell]});
  }

  std::pair<double, double> predicted() const {
    std::array<double, 2> sums{};
    for (std::size_t cell = 0; cell < levels.size(); ++cell) {
      const int added = change(cell);
      sums[0] += shape.predicted(cell, added);
      sums[1] += growth.predicted(cell, added);
    }
    parallel::sum(sums);
    return {std::sqrt(sums[0]), std::sqrt(sums[1])};
  }

  std::optional<Point> worst_cell(bool beyond_maximum) const {
    struct Candidate {
      double excess = -1;
      Point centre{};
    } worst;
    for (std::size_t cell = 0; cell < levels.size(); ++cell) {
      const double excess =
          (beyond_maximum ? levels[cell] - maximum_level : Indicator::range) +
          std::max(shape.heights[cell] - thresholds[0], growth.heights[cell] - thresholds[1]);
      if (excess > std::max(worst.excess, 0.))
        worst = {excess, mesh.geometry().centre(mesh.cells()[cell])};
    }
    worst = std::ranges::max(parallel::gather(std::vector{worst}), {}, &Candidate::excess);
    return worst.excess > 0 ? std::optional(worst.centre) : std::nullopt;
  }

  const ErrorIndicators &indicators;
  const Mesh &mesh;
  int maximum_level;
  Indicator shape, growth;
  /// `caps` holds the most levels that a travelling wave may add.
  std::vector<int> levels, caps;
  /// Without a budget, these mark nothing.
  std::array<double, 2> thresholds{1e4, 1e4};
};

} // namespace

double even_crossing_time(const ErrorIndicators &indicators, const SpaceBudget &budget) {
  // The errors on such a mesh are these times its crossing time to the powers k and k + 1.
  const double unit = parallel::max(
      indicators.crossing_times.empty() ? 0 : std::ranges::max(indicators.crossing_times));
  std::array<double, 2> sums{};
  for (std::size_t cell = 0; cell < indicators.shape.size(); ++cell)
    if (indicators.shape[cell] > 0) {
      const double ratio = unit / indicators.crossing_times[cell];
      const double factor = indicators.travelling[cell] * std::pow(ratio, 2 * indicators.degree);
      sums[0] += factor * indicators.shape[cell];
      sums[1] += factor * indicators.growth[cell] * ratio * ratio;
    }
  parallel::sum(sums);
  if (sums[0] == 0)
    return HUGE_VAL;
  double low = -Indicator::range, high = Indicator::range;
  for (int i = 0; i < n_bisections; ++i) {
    const double middle = (low + high) / 2, ratio = std::exp2(middle);
    const double error =
        std::pow(ratio, indicators.degree) * (budget.shape_weight * std::sqrt(sums[0]) +
                                              budget.growth_weight * std::sqrt(sums[1]) * ratio);
    (error > finest_share * budget.amount ? high : low) = middle;
  }
  return unit * std::exp2(low);
}

Marking mark(const ErrorIndicators &indicators, const SpaceBudget &budget, int maximum_level,
             double travel_time) {
  return Marker(indicators, budget, maximum_level).marking(travel_time);
}

} // namespace leapwave

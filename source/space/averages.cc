#include "averages.h"

namespace leapwave {
namespace {

/// Samples lie this share of a side inside the cell, so that a jump on a face stays outside.
constexpr double margin = 1e-7;

double contrast(const Material &a, const Material &b) {
  return std::abs(a.speed - b.speed) / (a.speed + b.speed) +
         std::abs(a.weight - b.weight) / (a.weight + b.weight) +
         (a.shear_speed > 0
              ? std::abs(a.shear_speed - b.shear_speed) / (a.shear_speed + b.shear_speed)
              : 0);
}

} // namespace

Averager::Averager(const Geometry &geometry, const Medium &medium, int degree)
    : geometry(geometry), medium(medium), dimension(geometry.dimension()), n(degree + 1),
      inverse_denominators(n, 1) {
  const std::vector<double> &nodes = lobatto(n).points;
  for (int i = 0; i < n; ++i)
    for (int j = 0; j < n; ++j)
      inverse_denominators[i] /= i == j ? 1 : nodes[i] - nodes[j];
}

Material Averager::at(const Cell &cell, const Point &reference) const {
  return medium.at(cell, geometry.map(cell, reference));
}

/// Halves the interval towards the greater contrast, which fades unless there is a jump.
std::optional<double> Averager::find_jump(const Cell &cell, Point reference, int direction,
                                          std::array<double, 2> ends,
                                          std::array<Material, 2> values) const {
  constexpr double least_contrast = 1e-6, faded = 0.2, precision = 1e-7;
  const double least = std::max(least_contrast, faded * contrast(values[0], values[1]));
  while (contrast(values[0], values[1]) > least) {
    reference[direction] = (ends[0] + ends[1]) / 2;
    if (ends[1] - ends[0] < precision)
      return reference[direction];
    const Material middle = at(cell, reference);
    const int replaced = contrast(values[0], middle) > contrast(middle, values[1]) ? 1 : 0;
    ends[replaced] = reference[direction];
    values[replaced] = middle;
  }
  return std::nullopt;
}

bool Averager::jumps_between(const Cell &cell, const Rule &rule,
                             std::span<const Material> samples) const {
  const int n_points = static_cast<int>(rule.points.size());
  const auto inside = [&](int i) { return std::clamp(rule.points[i], margin, 1 - margin); };
  for (int point = 0; medium.may_jump_in(cell) && point < std::ssize(samples); ++point) {
    Point reference{};
    for (int d = 0; d < dimension; ++d)
      reference[d] = inside(point / power(n_points, d) % n_points);
    for (int d = 0, stride = 1; d < dimension; ++d, stride *= n_points)
      if (const int i = point / stride % n_points;
          i > 0 && find_jump(cell, reference, d, {inside(i - 1), inside(i)},
                             {samples[point - stride], samples[point]}))
        return true;
  }
  return false;
}

/// The integral over the lower directions has a kink or a jump where the interface meets their
/// edges.
void Averager::add_jumps(const Cell &cell, Point reference, int direction,
                         std::vector<double> &breaks) const {
  const int n_intervals = 2 * n;
  for (int edge = 0; edge < 1 << direction; ++edge) {
    for (int d = 0; d < direction; ++d)
      reference[d] = (edge >> d & 1) != 0 ? 1 - margin : margin;
    std::array<double, 2> ends{};
    std::array<Material, 2> values;
    for (int i = 0; i <= n_intervals; ++i) {
      reference[direction] = std::lerp(margin, 1 - margin, 1. * i / n_intervals);
      ends = {ends[1], reference[direction]};
      values = {values[1], at(cell, reference)};
      if (const auto jump =
              i > 0 ? find_jump(cell, reference, direction, ends, values) : std::nullopt)
        breaks.push_back(*jump);
    }
  }
}

/// Where a cell does not follow the grid's axes, it gets as many even pieces as it crosses lines.
std::vector<double> Averager::grid_breaks(const Cell &cell, int direction) const {
  std::vector<double> breaks{0, 1};
  const Formula::GridLines *grid = medium.grid_lines(cell);
  if (grid == nullptr)
    return breaks;
  Point from{0.5, 0.5, 0.5}, to = from;
  from[direction] = 0;
  to[direction] = 1;
  from = geometry.map(cell, from);
  to = geometry.map(cell, to);
  long n_crossed = 0;
  for (int axis = 0; axis < dimension; ++axis) {
    const std::vector<double> &lines = (*grid)[axis];
    const auto first = std::ranges::upper_bound(lines, std::min(from[axis], to[axis]));
    const auto last = std::lower_bound(first, lines.end(), std::max(from[axis], to[axis]));
    n_crossed += last - first;
    if (geometry.is_rectangular(cell) &&
        std::abs(to[axis] - from[axis]) > (1 - 1e-12) * distance(from, to)) {
      for (auto line = first; line != last; ++line)
        breaks.push_back((*line - from[axis]) / (to[axis] - from[axis]));
      return breaks;
    }
  }
  for (long i = 1; i <= n_crossed; ++i)
    breaks.push_back(static_cast<double>(i) / static_cast<double>(n_crossed + 1));
  return breaks;
}

void Averager::make_rule(std::vector<double> breaks, LineRule &rule) const {
  std::ranges::sort(breaks);
  rule.points.clear();
  rule.weighted_basis.clear();
  const std::vector<double> &nodes = lobatto(n).points;
  for (std::size_t piece = 1; piece < breaks.size(); ++piece) {
    const double length = breaks[piece] - breaks[piece - 1];
    if (length < margin)
      continue;
    // A short piece sees little of the basis functions' curvature.
    const Rule &points = gauss(std::min(2 + static_cast<int>((n + 2) * length), n + 1));
    for (std::size_t q = 0; q < points.points.size(); ++q) {
      const double x = rule.points.emplace_back(breaks[piece - 1] + length * points.points[q]);
      for (int i = 0; i < n; ++i) {
        double value = length * points.weights[q] * inverse_denominators[i];
        for (int j = 0; j < n; ++j)
          value *= i == j ? 1 : x - nodes[j];
        rule.weighted_basis.push_back(value);
      }
    }
  }
}

Averager::Moments Averager::integrands(const Point &reference) {
  Point point = current.origin;
  double volume = 1;
  if (current.is_affine) {
    for (int d = 0; d < dimension; ++d)
      point = moved(point, reference[d], current.jacobian.columns[d]);
  } else {
    point = geometry.map(current.cell, reference);
    volume = geometry.jacobian(current.cell, reference).determinant();
  }
  const Material material = medium.at(current.cell, point);
  const double modulus = material.modulus(), shear = material.shear_modulus();
  auto &[least, most] = current.extremes;
  least = {std::min(least.weight, material.weight), std::min(least.modulus, modulus),
           std::min(least.shear_modulus, shear)};
  most = {std::max(most.weight, material.weight), std::max(most.modulus, modulus),
          std::max(most.shear_modulus, shear)};
  if (shear > 0)
    current.greatest_share = std::max(current.greatest_share, shear / modulus);
  return {volume,           volume * material.weight, volume * modulus,
          volume / modulus, volume * shear,           shear > 0 ? volume / shear : 0};
}

void Averager::integrate(int direction, Point reference) {
  LineRule &rule = current.rules[direction];
  if (current.looks_for_jumps) {
    std::vector<double> breaks = current.breaks[direction];
    add_jumps(current.cell, reference, direction, breaks);
    make_rule(std::move(breaks), rule);
  }
  const int n_below = power(n, direction);

  std::vector<Moments> &sums = current.sums[direction];
  sums.assign(static_cast<std::size_t>(n_below) * n, {});
  for (std::size_t q = 0; q < rule.points.size(); ++q) {
    reference[direction] = rule.points[q];
    Moments at_point{};
    if (direction == 0)
      at_point = integrands(reference);
    else
      integrate(direction - 1, reference);
    const Moments *below = direction == 0 ? &at_point : current.sums[direction - 1].data();
    for (int i = 0; i < n; ++i)
      for (int j = 0; j < n_below; ++j) {
        const auto add = [&, weight = rule.weighted_basis[q * n + i]](int first, int last) {
          for (int m = first; m < last; ++m)
            sums[i * n_below + j][m] += weight * below[j][m];
        };
        add(0, 4);
        if (current.greatest_share > 0)
          add(4, 6);
      }
  }
}

Averager::Result Averager::average(const Cell &cell, bool looks_for_jumps) {
  current.cell = cell;
  current.looks_for_jumps = looks_for_jumps;
  current.is_affine = geometry.is_affine(cell);
  current.origin = geometry.map(cell, Point{});
  current.jacobian = geometry.jacobian(cell, {});
  current.extremes = {{HUGE_VAL, HUGE_VAL, HUGE_VAL}, {0, 0, 0}};
  current.greatest_share = 0;
  for (int d = 0; d < dimension; ++d) {
    current.breaks[d] = grid_breaks(cell, d);
    make_rule(current.breaks[d], current.rules[d]);
  }
  integrate(dimension - 1, {});

  // The basis functions change sign, so an average may leave the medium's range.
  const auto &[least, most] = current.extremes;
  Result result{{cell,
                 n,
                 {},
                 {},
                 least.weight / 2,
                 least.modulus / 2,
                 {},
                 least.shear_modulus / 2,
                 current.greatest_share},
                {},
                current.extremes};
  const auto modulus_of = [](const Moments &sums, int first, double low, double high) {
    return std::sqrt(std::max(sums[first] / sums[0], low / 2)) /
           std::sqrt(std::max(sums[first + 1] / sums[0], 1 / (2 * high)));
  };
  Moments total{};
  for (const Moments &sums : current.sums[dimension - 1]) {
    result.nodal.weights.push_back(std::max(sums[1] / sums[0], least.weight / 2));
    result.nodal.moduli.push_back(modulus_of(sums, 2, least.modulus, most.modulus));
    if (most.shear_modulus > 0)
      result.nodal.shear_moduli.push_back(
          modulus_of(sums, 4, least.shear_modulus, most.shear_modulus));
    std::ranges::transform(total, sums, total.begin(), std::plus());
  }
  result.mean.weight = total[1] / total[0];
  result.mean.speed = std::sqrt(std::sqrt(total[2]) / std::sqrt(total[3]) / result.mean.weight);
  if (most.shear_modulus > 0)
    result.mean.shear_speed =
        std::sqrt(std::sqrt(total[4]) / std::sqrt(total[5]) / result.mean.weight);
  return result;
}

} // namespace leapwave

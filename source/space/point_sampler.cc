#include <leapwave/space/point_sampler.h>

#include <numeric>
#include <unordered_map>

namespace leapwave {

PointSampler::PointSampler(const Space &space,
                           const std::vector<std::optional<Location>> &locations)
    : space(space) {
  // Coordinates that agree to so many binary digits are one, which rounding would prevent.
  constexpr int n_digits = 40;
  const std::vector<double> &nodes = lobatto(space.degree() + 1).points;
  std::unordered_map<long long, Index> known;
  const auto weights_at = [&](double coordinate) {
    const long long key = std::llround(std::ldexp(coordinate, n_digits));
    const auto [entry, is_new] = known.try_emplace(key, static_cast<Index>(weights.size()));
    if (is_new)
      std::copy_n(interpolation(nodes, std::array{std::ldexp(static_cast<double>(key), -n_digits)})
                      .entries.begin(),
                  nodes.size(), std::back_inserter(weights));
    return entry->second;
  };

  std::vector<std::pair<std::size_t, SamplePoint>> own;
  for (Index number = 0; number < locations.size(); ++number)
    if (const auto cell =
            locations[number] ? locations[number]->find_cell(space.mesh()) : std::nullopt) {
      const Point reference = locations[number]->within(space.mesh().cells()[*cell]);
      SamplePoint &point = own.emplace_back(*cell, SamplePoint{number, {}}).second;
      for (int d = 0; d < space.dimension(); ++d)
        point.weights[d] = weights_at(reference[d]);
    }
  std::ranges::sort(own, {}, [](const auto &entry) {
    return std::tuple(entry.first, entry.second.weights[2], entry.second.weights[1]);
  });
  for (const auto &[cell, point] : own) {
    if (groups.empty() || groups.back().cell != cell)
      groups.push_back({cell, points.size(), 0});
    ++groups.back().count;
    points.push_back(point);
  }
}

bool PointSampler::evaluate(const Vector &x, const Group &group, int component,
                            std::vector<double> &values) const {
  const int dimension = space.dimension(), n = space.degree() + 1;
  // Entry d has what is left once the directions from d up are summed over.
  std::array<CellValues, 4> partial;
  space.read(x, group.cell, partial[dimension].data(), component);
  if (std::all_of(partial[dimension].begin(), partial[dimension].begin() + space.nodes_per_cell(),
                  [](double value) { return value == 0; }))
    return false;

  for (std::size_t i = 0; i < group.count; ++i) {
    const SamplePoint &point = points[group.first + i];
    bool is_known = i > 0;
    for (int d = dimension - 1; d > 0; --d) {
      is_known = is_known && point.weights[d] == points[group.first + i - 1].weights[d];
      for (int j = 0, size = power(n, d); j < size && !is_known; ++j) {
        double sum = 0;
        for (int k = 0; k < n; ++k)
          sum += weights[point.weights[d] + k] * partial[d + 1][k * size + j];
        partial[d][j] = sum;
      }
    }
    values[i * space.n_components() + component] = std::inner_product(
        partial[1].begin(), partial[1].begin() + n, &weights[point.weights[0]], 0.);
  }
  return true;
}

} // namespace leapwave

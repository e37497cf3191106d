#include <leapwave/simulation/maps.h>

#include <leapwave/base/parallel.h>

#include <numeric>

namespace leapwave {

Maps::Maps(const Geometry &geometry, const SurveyLayout &layout) {
  std::vector<Point> points(
      std::reduce(layout.grid.begin(), layout.grid.end(), std::size_t{1}, std::multiplies()));
  for (std::size_t number = 0; number < points.size(); ++number)
    for (std::size_t d = layout.grid.size(), rest = number; d-- > 0; rest /= layout.grid[d])
      points[number][d] = std::lerp(layout.box.lower[d], layout.box.upper[d],
                                    static_cast<double>(rest % layout.grid[d]) /
                                        static_cast<double>(layout.grid[d] - 1));
  locations = locate(geometry, points);
  clear();
}

void Maps::clear() {
  sums.peaks = sums.squares = std::vector<double>(locations.size());
}

const PointSampler &Maps::sampler_on(const std::shared_ptr<const Space> &space) {
  if (sampled_space.lock() != space)
    sampler.emplace(*space, locations);
  sampled_space = space;
  return *sampler;
}

void Maps::add(const std::shared_ptr<const Space> &space, const Vector &u, double duration) {
  sampler_on(space).sample(u, [&](Index point, double value) {
    sums.peaks[point] = std::max(sums.peaks[point], std::abs(value));
    sums.squares[point] += duration * value * value;
  });
}

void Maps::mark_outside(std::vector<double> &values) const {
  for (std::size_t point = 0; point < values.size(); ++point)
    if (!locations[point])
      values[point] = NAN;
}

std::vector<double> Maps::snapshot(const std::shared_ptr<const Space> &space, const Vector &u) {
  std::vector<double> values(locations.size());
  sampler_on(space).sample(u, [&](Index point, double value) { values[point] = value; });
  parallel::sum(values);
  mark_outside(values);
  return values;
}

MapSums Maps::total() const {
  MapSums all = sums;
  std::ranges::transform(all.peaks, all.peaks.begin(), std::negate());
  parallel::min(all.peaks);
  std::ranges::transform(all.peaks, all.peaks.begin(), std::negate());
  parallel::sum(all.squares);
  return all;
}

void Maps::write(Results &results, double duration) const {
  MapSums maps = total();
  for (double &value : maps.squares)
    value = duration > 0 ? std::sqrt(value / duration) : 0;
  mark_outside(maps.peaks);
  mark_outside(maps.squares);
  results.with_grid([&](output::GridFiles &files) { files.write_maps(maps.peaks, maps.squares); });
}

} // namespace leapwave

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
  sampler_on(space).sample(u, [&](Index point, std::span<const double> parts) {
    const double value = parts.size() == 1
                             ? std::abs(parts[0])
                             : std::hypot(parts[0], parts[1], parts.size() > 2 ? parts[2] : 0.);
    sums.peaks[point] = std::max(sums.peaks[point], value);
    sums.squares[point] += duration * value * value;
  });
}

void Maps::mark_outside(std::vector<double> &values) const {
  const std::size_t width = values.size() / locations.size();
  for (std::size_t i = 0; i < values.size(); ++i)
    if (!locations[i / width])
      values[i] = NAN;
}

std::vector<double> Maps::snapshot(const std::shared_ptr<const Space> &space, const Vector &u) {
  std::vector<double> values(locations.size() * space->n_components());
  sampler_on(space).sample(u, [&](Index point, std::span<const double> parts) {
    std::ranges::copy(parts, &values[point * parts.size()]);
  });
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

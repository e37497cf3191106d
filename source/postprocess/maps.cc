#include <leapwave/postprocess/maps.h>

#include <leapwave/base/parallel.h>

#include <numeric>

namespace leapwave {

Maps::Maps(ResultFiles &files, const Setup &setup, const SurveyLayout &layout, bool had_ended)
    : files(files), start(setup.settings.time.start), had_ended(had_ended) {
  std::vector<Point> points(
      std::reduce(layout.grid.begin(), layout.grid.end(), std::size_t{1}, std::multiplies()));
  for (std::size_t number = 0; number < points.size(); ++number)
    for (std::size_t d = layout.grid.size(), rest = number; d-- > 0; rest /= layout.grid[d])
      points[number][d] = std::lerp(layout.box.lower[d], layout.box.upper[d],
                                    static_cast<double>(rest % layout.grid[d]) /
                                        static_cast<double>(layout.grid[d] - 1));
  locations = locate(setup.geometry(), points);
  sums = zeros();
}

void Maps::on_start(const Moment &moment, bool has_begun) {
  if (has_begun)
    files.results().with_grid(
        [&](output::GridFiles &grid) { sums = grid.read_sums(moment.clock.step); });
  // The trapezoid rule gave the last step half its weight.
  if (had_ended && !moment.clock.finished())
    add(moment.solution, moment.clock.time_step / 2);
}

void Maps::on_step(const Moment &moment) {
  const Clock &clock = moment.clock;
  add(moment.solution, clock.step == 0 || clock.finished() ? clock.time_step / 2 : clock.time_step);
}

void Maps::on_checkpoint(const Solutions *solutions, const Clock &clock, const NamedNumbers &) {
  if (solutions == nullptr)
    return;
  files.results().with_grid(
      [&, all = total()](output::GridFiles &grid) { grid.store_sums(clock.step, all); });
  stored_step = clock.step;
}

/// The sums of the checkpoint before may go only once the new one is whole.
void Maps::on_summary(Summary &summary) {
  if (const auto step = std::exchange(stored_step, std::nullopt);
      step && summary.status != "failed")
    files.results().with_grid([&](output::GridFiles &grid) { grid.keep_only_sums_of(*step); });
}

const PointSampler &Maps::sampler_on(const Solution &solution) {
  const std::shared_ptr<const Space> &space = solution.op().shared_space();
  if (sampled_space.lock() != space)
    sampler.emplace(*space, locations);
  sampled_space = space;
  return *sampler;
}

void Maps::add(const Solution &solution, double duration) {
  sampler_on(solution).sample(
      solution.integrator.displacement(), [&](Index point, std::span<const double> parts) {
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

void Maps::add_snapshot(const Solution &solution) {
  std::vector<double> values(locations.size() * solution.space().n_components());
  sampler_on(solution).sample(solution.integrator.displacement(),
                              [&](Index point, std::span<const double> parts) {
                                std::ranges::copy(parts, &values[point * parts.size()]);
                              });
  parallel::sum(values);
  mark_outside(values);
  files.results().with_grid([&](output::GridFiles &grid) { grid.add_snapshot(values); });
}

MapSums Maps::total() const {
  MapSums all = sums;
  std::ranges::transform(all.peaks, all.peaks.begin(), std::negate());
  parallel::min(all.peaks);
  std::ranges::transform(all.peaks, all.peaks.begin(), std::negate());
  parallel::sum(all.squares);
  return all;
}

void Maps::on_stop(const Clock &clock) {
  const double duration = clock.time() - start;
  MapSums maps = total();
  for (double &value : maps.squares)
    value = duration > 0 ? std::sqrt(value / duration) : 0;
  mark_outside(maps.peaks);
  mark_outside(maps.squares);
  files.results().with_grid(
      [&](output::GridFiles &grid) { grid.write_maps(maps.peaks, maps.squares); });
}

} // namespace leapwave

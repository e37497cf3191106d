#include <leapwave/base/parallel.h>
#include <leapwave/time_integration/discretization.h>

#include <numeric>

namespace leapwave {
namespace {

std::vector<std::uint8_t> find_tiers(const NumberedMesh &numbered, const Discretization &plan,
                                     const Sponge &sponge) {
  const std::vector<Cell> &cells = numbered.mesh->cells();
  std::vector<std::uint8_t> tiers(cells.size());
  // Holds the set of the level above, with one layer around it.
  CellMarks marks(cells.size());
  const auto raise_marked = [&](int tier) {
    for (std::size_t cell = 0; cell < cells.size(); ++cell)
      tiers[cell] = std::max<int>(tiers[cell], marks[cell] * tier);
  };
  for (int level = plan.highest_level; level > 0; --level) {
    for (std::size_t cell = 0; cell < cells.size(); ++cell)
      marks[cell] = tiers[cell] >= inner_tier(level + 1) || plan.cell_levels[cell] >= level ? 1 : 0;
    marks = numbered.spread(marks);
    raise_marked(inner_tier(level));
    marks = numbered.spread(marks);
    raise_marked(touching_tier(level));
  }
  for (std::size_t cell = 0; cell < cells.size(); ++cell)
    if (tiers[cell] == 0 &&
        (sponge.may_reach(cells[cell]) || numbered.medium.is_in_layer(cells[cell])))
      tiers[cell] = unfused_tier;
  return tiers;
}

using Distance = std::function<double(const Point &)>;

Distance distance_from(const std::vector<Point> &origins) {
  if (origins.empty())
    return {};
  return [&origins](const Point &point) {
    double least = HUGE_VAL;
    for (const Point &origin : origins)
      least = std::min(least, distance(point, origin));
    return least;
  };
}

/// A cell's work is its substeps, times its active share of the run if the mesh stays.
std::vector<int> work_of_cells(const NumberedMesh &numbered, const TimeSettings &time,
                               bool mesh_is_fixed, const LayoutOptions &options) {
  std::vector<int> weights;
  weights.reserve(options.tiers.size());
  // A PML cell's memory variables cost so many plain steps.
  constexpr int of_memory = 2;
  for (auto cell = numbered.mesh->cells().begin(); const int tier : options.tiers)
    weights.push_back((1 << tier / 2) + (numbered.medium.is_in_layer(*cell++) ? of_memory : 0));
  if (!options.distance_from_start || !mesh_is_fixed)
    return weights;

  // An inactive cell still takes memory and time to set up.
  constexpr int inactive = 2, active = 16;
  double fastest = 0;
  for (const CellMedium &medium : numbered.media)
    fastest = std::max(fastest, medium.mean.speed);
  const double reach = parallel::max(fastest) * (time.end - time.start);
  for (std::size_t cell = 0; cell < weights.size(); ++cell) {
    const double distance =
        options.distance_from_start(numbered.mesh->geometry().centre(numbered.mesh->cells()[cell]));
    weights[cell] *=
        static_cast<int>(std::lround(std::lerp(active, inactive, std::min(distance / reach, 1.))));
  }
  return weights;
}

bool are_uneven(const std::vector<int> &weights) {
  constexpr double tolerated = 1.05;
  const double own = std::reduce(weights.begin(), weights.end(), 0.);
  const bool differ = parallel::any(own > static_cast<double>(weights.size()));
  return differ && parallel::max(own) * parallel::n_ranks() > tolerated * parallel::sum(own);
}

} // namespace

Discretization Discretizer::operator()(std::shared_ptr<const Mesh> mesh, int degree,
                                       const StepChoice &choose_step, bool may_spread) const {
  Discretization result;
  for (bool is_first_try = true;; is_first_try = false) {
    NumberedMesh numbered(mesh, medium, degree);
    const StepLimits limits(numbered, settings, ringing);
    if (is_first_try)
      result.time_step = choose_step(limits);
    result.bottleneck = limits.bottleneck();
    result.cell_levels = limits.levels(result.time_step);
    result.highest_level = static_cast<int>(
        parallel::max(mesh->n_cells() == 0 ? 0 : std::ranges::max(result.cell_levels)));
    const LayoutOptions options{find_tiers(numbered, result, sponge), true, distance_from(origins)};
    if (is_first_try && may_spread && parallel::n_ranks() > 1)
      if (const std::vector<int> weights =
              work_of_cells(numbered, settings.time, mesh_is_fixed, options);
          are_uneven(weights)) {
        mesh = std::make_shared<Mesh>(*mesh, weights);
        continue;
      }
    result.scheme = settings.time.scheme();
    result.form = settings.local_steps.form;
    result.damping = ringing.damping(result.time_step, result.highest_level);
    result.quiet_step = ringing.longest_step(result.highest_level);
    result.op = std::make_shared<Operator>(std::make_shared<Space>(std::move(numbered), options));
    if (settings.time.skips_quiet_cells)
      result.blocks = std::make_shared<ActivityBlocks>(result.space());
    return result;
  }
}

double longest_step_for_sources(const Shot &shot, const TimeSettings &time) {
  double frequency = 0;
  for (const PointSource &source : shot.sources)
    frequency = std::max(frequency, source.dominant_frequency);
  return frequency > 0 ? 1 / (time.steps_per_period * frequency) : HUGE_VAL;
}

} // namespace leapwave

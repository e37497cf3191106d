#include <leapwave/base/parallel.h>
#include <leapwave/stepping/discretization.h>

#include <numeric>

namespace leapwave {
namespace {

std::vector<std::uint8_t> find_tiers(const Skeleton &skeleton, const Discretization &plan,
                                     const Sponge &sponge) {
  const std::vector<Cell> &cells = skeleton.mesh->cells();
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
    marks = skeleton.spread(marks);
    raise_marked(inner_tier(level));
    marks = skeleton.spread(marks);
    raise_marked(touching_tier(level));
  }
  for (std::size_t cell = 0; cell < cells.size(); ++cell)
    if (tiers[cell] == 0 &&
        (sponge.may_reach(cells[cell]) || skeleton.medium.is_in_layer(cells[cell])))
      tiers[cell] = unfused_tier;
  return tiers;
}

using Distance = std::function<double(const Point &)>;

/// To the nearest source, if the wave starts at a few sources and nowhere else; else empty.
Distance distance_from_start(const Parameters &parameters) {
  constexpr std::size_t most_sources = 16;
  const Parameters::Equation &equation = parameters.equation;
  if (!parameters.time.skips_quiet_cells || parameters.sources.empty() ||
      parameters.sources.size() > most_sources || !equation.source.is_zero() ||
      !equation.initial_displacement.is_zero() || !equation.initial_velocity.is_zero() ||
      parameters.boundary.drives_the_wave())
    return {};
  return [&sources = parameters.sources](const Point &point) {
    double least = HUGE_VAL;
    for (const PointSource &source : sources)
      least = std::min(least, distance(point, source.position));
    return least;
  };
}

/// Each cell's substeps, times the share of the run for which it may be awake if the mesh stays.
std::vector<int> work_of_cells(const Skeleton &skeleton, const Parameters &parameters,
                               const LayoutOptions &options) {
  std::vector<int> weights;
  weights.reserve(options.tiers.size());
  // What the memory of a layer's cell costs, in plain steps.
  constexpr int of_memory = 2;
  for (auto cell = skeleton.mesh->cells().begin(); const int tier : options.tiers)
    weights.push_back((1 << tier / 2) + (skeleton.medium.is_in_layer(*cell++) ? of_memory : 0));
  if (!options.distance_from_start || parameters.mesh_change.strategy != Strategy::prescribed ||
      parameters.mesh_change.level.depends_on_time())
    return weights;

  // A sleeping cell still takes memory and time to set up.
  constexpr int asleep = 2, awake = 16;
  double fastest = 0;
  for (const CellMedium &medium : skeleton.media)
    fastest = std::max(fastest, medium.mean.speed);
  const double reach = parallel::max(fastest) * (parameters.time.end - parameters.time.start);
  for (std::size_t cell = 0; cell < weights.size(); ++cell) {
    const double distance =
        options.distance_from_start(skeleton.mesh->geometry().centre(skeleton.mesh->cells()[cell]));
    weights[cell] *=
        static_cast<int>(std::lround(std::lerp(awake, asleep, std::min(distance / reach, 1.))));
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
    Skeleton skeleton(mesh, medium, degree);
    const StepLimits limits(skeleton, parameters, ringing, order);
    if (is_first_try)
      result.time_step = choose_step(limits);
    result.bottleneck = limits.bottleneck();
    result.cell_levels = limits.levels(result.time_step);
    result.highest_level = static_cast<int>(
        parallel::max(mesh->n_cells() == 0 ? 0 : std::ranges::max(result.cell_levels)));
    const LayoutOptions options{find_tiers(skeleton, result, sponge), true,
                                distance_from_start(parameters)};
    if (is_first_try && may_spread && parallel::n_ranks() > 1)
      if (const std::vector<int> weights = work_of_cells(skeleton, parameters, options);
          are_uneven(weights)) {
        mesh = std::make_shared<Mesh>(*mesh, weights);
        continue;
      }
    result.order = order;
    result.form = parameters.local_steps.form;
    result.damping = ringing.damping(result.time_step, result.highest_level);
    result.quiet_step = ringing.longest_step(result.highest_level);
    result.op = std::make_shared<Operator>(std::make_shared<Space>(std::move(skeleton), options));
    if (parameters.time.skips_quiet_cells)
      result.regions = std::make_shared<Regions>(result.space());
    return result;
  }
}

double longest_step_for_sources(const Parameters &parameters) {
  double frequency = 0;
  for (const PointSource &source : parameters.sources)
    frequency = std::max(frequency, source.dominant_frequency);
  return frequency > 0 ? 1 / (parameters.time.steps_per_period * frequency) : HUGE_VAL;
}

} // namespace leapwave

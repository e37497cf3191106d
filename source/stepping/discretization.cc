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
    if (tiers[cell] == 0 && sponge.may_reach(cells[cell]))
      tiers[cell] = unfused_tier;
  return tiers;
}

std::optional<std::vector<int>> weights_if_uneven(const std::vector<std::uint8_t> &tiers) {
  std::vector<int> weights;
  weights.reserve(tiers.size());
  for (const int tier : tiers)
    weights.push_back(1 << tier / 2);
  const double own = std::reduce(weights.begin(), weights.end(), 0.);
  const bool has_local_steps = parallel::any(own > static_cast<double>(tiers.size()));
  if (!has_local_steps || parallel::max(own) * parallel::n_ranks() <= 1.05 * parallel::sum(own))
    return std::nullopt;
  return weights;
}

} // namespace

Discretization Discretizer::operator()(std::shared_ptr<const Mesh> mesh, int degree,
                                       const StepChoice &choose_step, bool may_spread) const {
  Discretization result;
  for (bool is_first_try = true;; is_first_try = false) {
    Skeleton skeleton(mesh, medium, degree);
    const StepLimits limits(skeleton, parameters, ringing);
    if (is_first_try)
      result.time_step = choose_step(limits);
    result.bottleneck = limits.bottleneck();
    result.cell_levels = limits.levels(result.time_step);
    result.highest_level = static_cast<int>(
        parallel::max(mesh->n_cells() == 0 ? 0 : std::ranges::max(result.cell_levels)));
    const LayoutOptions options{find_tiers(skeleton, result, sponge)};
    if (const auto weights = weights_if_uneven(options.tiers);
        weights && is_first_try && may_spread) {
      mesh = std::make_shared<Mesh>(*mesh, *weights);
      continue;
    }
    result.form = parameters.local_steps.form;
    result.damping = ringing.damping(result.time_step, result.highest_level);
    result.quiet_step = ringing.longest_step(result.highest_level);
    result.op = std::make_shared<Operator>(std::make_shared<Space>(std::move(skeleton), options));
    return result;
  }
}

double longest_step_for_sources(const Parameters &parameters) {
  double frequency = 0;
  for (const PointSource &source : parameters.sources)
    frequency = std::max(frequency, source.dominant_frequency);
  return frequency > 0 ? 1 / (20 * frequency) : HUGE_VAL;
}

} // namespace leapwave

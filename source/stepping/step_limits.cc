#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/space/operator.h>
#include <leapwave/stepping/step_limits.h>
#include <numbers>

namespace leapwave {

namespace {

std::vector<double> stable_steps(const Skeleton &skeleton, int order) {
  std::vector<double> limits = Operator::step_limits(skeleton);
  if (order == 2)
    return limits;
  // What is left of the stable range in a cell with an absorbing face.
  constexpr double damped_share = 0.75;
  const std::vector<std::uint8_t> is_damped =
      cells_on_boundary(*skeleton.mesh, skeleton.medium, BoundaryKind::absorbing);
  for (std::size_t cell = 0; cell < limits.size(); ++cell)
    limits[cell] *= std::numbers::sqrt3 * (is_damped[cell] != 0 ? damped_share : 1);
  return limits;
}

} // namespace

StepLimits::StepLimits(const Skeleton &skeleton, const Parameters &parameters,
                       const RingingGuard &ringing, int order)
    : skeleton(skeleton), parameters(parameters),
      levels_are_fixed(parameters.local_steps.form == Form::off ||
                       parameters.local_steps.rule == LevelRule::size),
      limits_the_layer(order == 4 && skeleton.medium.is_solid() &&
                       skeleton.medium.layer() != nullptr),
      limits(stable_steps(skeleton, order)),
      caps(limits.size(), parameters.local_steps.form == Form::off ? 0 : highest_level),
      least_limit(parallel::min(limits.empty() ? HUGE_VAL : std::ranges::min(limits))),
      greatest_limit(parallel::max(limits.empty() ? 0 : std::ranges::max(limits))) {
  if (parameters.local_steps.form != Form::off) {
    if (levels_are_fixed)
      apply_size_rule();
    if (skeleton.medium.has(BoundaryKind::absorbing))
      keep_local_steps_off_absorbing_faces();
    if (limits_the_layer)
      limit_levels_in_the_layer();
  }
  double least = HUGE_VAL;
  for (std::size_t cell = 0; cell < limits.size(); ++cell)
    least = std::min(least, limits[cell] * (1 << caps[cell]));
  longest_allowed = parameters.time.courant_number * parallel::min(least);

  if (!ringing.chooses_damping())
    return;
  if (levels_are_fixed) {
    longest_quiet = ringing.longest_step(
        static_cast<int>(parallel::max(caps.empty() ? 0 : std::ranges::max(caps))));
    return;
  }
  // Each doubling of Δt adds a level.
  longest_quiet = 0;
  for (int level = 1; level <= highest_level; ++level)
    longest_quiet = std::max(
        longest_quiet, std::min(ringing.longest_step(level),
                                std::ldexp(parameters.time.courant_number * least_limit, level)));
}

void StepLimits::apply_size_rule() {
  std::vector<double> sizes;
  for (const Cell &cell : skeleton.mesh->cells())
    sizes.push_back(skeleton.mesh->geometry().diameter(cell));
  const double threshold = parameters.local_steps.size_threshold * (1 + 1e-9) *
                           parallel::max(sizes.empty() ? 0 : std::ranges::max(sizes));
  for (std::size_t cell = 0; cell < caps.size(); ++cell)
    for (caps[cell] = 0;
         sizes[cell] * (1 << caps[cell]) <= threshold && caps[cell] < highest_level;)
      ++caps[cell];
}

/// The cells that touch Π₁ reach ℓ + 1 layers beyond a cell of level ℓ.
void StepLimits::keep_local_steps_off_absorbing_faces() {
  const int highest_in_use =
      levels_are_fixed ? static_cast<int>(parallel::max(caps.empty() ? 0 : std::ranges::max(caps)))
                       : std::ilogb(greatest_limit / least_limit) + 1;
  std::vector<std::uint8_t> near =
      cells_on_boundary(*skeleton.mesh, skeleton.medium, BoundaryKind::absorbing);
  for (int layer = 0; layer <= std::min(highest_in_use, highest_level) + 2; ++layer) {
    if (layer > 0)
      near = skeleton.spread(near);
    for (std::size_t cell = 0; cell < caps.size(); ++cell)
      if (near[cell] != 0)
        caps[cell] = std::min<int>(caps[cell], std::max(layer - 2, 0));
  }
}

/// At order 4 a solid's layer grows under a second local level, if v_s is well below v_p.
void StepLimits::limit_levels_in_the_layer() {
  for (std::size_t cell = 0; cell < caps.size(); ++cell)
    if (skeleton.medium.is_in_layer(skeleton.mesh->cells()[cell]))
      caps[cell] = std::min<int>(caps[cell], 1);
}

double StepLimits::automatic_step(double longest) const {
  longest = std::min({longest, longest_allowed, longest_quiet});
  const double shortest = parameters.time.courant_number * least_limit;
  if (levels_are_fixed || longest <= shortest || greatest_limit < 1.01 * least_limit)
    return levels_are_fixed ? longest : std::min(longest, shortest);

  constexpr int bins_per_octave = 64;
  const auto bin_of = [&](double ratio) {
    return static_cast<int>(bins_per_octave * std::min<double>(std::log2(ratio), highest_level) +
                            1e-8);
  };
  // A cell works as hard as the most demanding one within two layers.
  std::vector<std::int16_t> negated_bins(limits.size());
  for (std::size_t cell = 0; cell < limits.size(); ++cell)
    negated_bins[cell] = static_cast<std::int16_t>(-bin_of(limits[cell] / least_limit));
  std::vector<double> counts(bin_of(greatest_limit / least_limit) + 1);
  for (const int negated : skeleton.spread(skeleton.spread(negated_bins)))
    ++counts[-negated];
  parallel::sum(counts);

  std::vector<std::pair<double, double>> steps_and_work;
  for (int candidate = 0; candidate < std::ssize(counts); ++candidate) {
    const double step = std::min(longest, shortest * std::exp2(1. * candidate / bins_per_octave));
    double work = 0;
    for (int bin = 0; bin < std::ssize(counts); ++bin)
      work += counts[bin] *
              (1 << (std::max(candidate - bin, 0) + bins_per_octave - 1) / bins_per_octave);
    steps_and_work.emplace_back(step, work / step);
    if (step == longest)
      break;
  }
  const auto work_of = &std::pair<double, double>::second;
  const double enough = 1.05 * std::ranges::min(steps_and_work, {}, work_of).second;
  return std::ranges::find_if(
             steps_and_work, [&](double work) { return work <= enough; }, work_of)
      ->first;
}

std::vector<std::uint8_t> StepLimits::levels(double time_step) const {
  std::vector<std::uint8_t> result = caps;
  const double courant = parameters.time.courant_number * (1 + 1e-8);
  parallel::together([&] {
    std::size_t worst = 0;
    const auto room = [&](std::size_t cell) { return limits[cell] * (1 << result[cell]); };
    for (std::size_t cell = 0; cell < result.size(); ++cell) {
      if (!levels_are_fixed)
        for (result[cell] = 0; result[cell] < caps[cell] && time_step > courant * room(cell);)
          ++result[cell];
      worst = room(cell) < room(worst) ? cell : worst;
    }
    if (!result.empty() && time_step > (1 + 1e-6) * room(worst))
      refuse(time_step, worst);
  });
  return result;
}

void StepLimits::refuse(double time_step, std::size_t cell) const {
  const Geometry &geometry = skeleton.mesh->geometry();
  std::string remedy = " Shorten the step, or set it to 0 for the automatic one";
  if (parameters.local_steps.form == Form::off)
    remedy += ", or turn on local time stepping";
  else if (caps[cell] == highest_level)
    remedy = concat(" There are at most ", highest_level, " local time levels.") + remedy;
  else if (limits_the_layer && skeleton.medium.is_in_layer(skeleton.mesh->cells()[cell]))
    remedy = " At order 4 the matched layer of a solid takes one local time level." + remedy;
  else if (skeleton.medium.has(BoundaryKind::absorbing))
    remedy = " Local steps must not reach an absorbing boundary." + remedy;
  else
    remedy += ", or set Levels = stability";
  parameters.refuse(
      "Time/Step",
      concat("a step of ", time_step, " is unstable in the cell at ",
             to_text(geometry.centre(skeleton.mesh->cells()[cell]), geometry.dimension()),
             ", which allows at most ", limits[cell] * (1 << caps[cell]), ".", remedy, "."));
}

StepLimits::Bottleneck StepLimits::bottleneck() const {
  std::vector<Bottleneck> own;
  if (!limits.empty()) {
    const auto index = std::ranges::min_element(limits) - limits.begin();
    const Geometry &geometry = skeleton.mesh->geometry();
    const Cell &cell = skeleton.mesh->cells()[index];
    own.push_back({limits[index], geometry.shortest_edge(cell), geometry.centre(cell)});
  }
  return std::ranges::min(parallel::gather(own), {}, &Bottleneck::limit);
}

} // namespace leapwave

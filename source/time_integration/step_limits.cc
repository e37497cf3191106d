#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/space/operator.h>
#include <leapwave/time_integration/step_limits.h>

namespace leapwave {

namespace {

std::vector<double> stable_steps(const NumberedMesh &numbered, const TimeScheme &scheme) {
  std::vector<double> limits = Operator::step_limits(numbered);

  const std::vector<std::uint8_t> is_damped =
      cells_on_boundary(*numbered.mesh, numbered.medium, BoundaryKind::absorbing);
  for (std::size_t cell = 0; cell < limits.size(); ++cell)
    limits[cell] *=
        scheme.stability_factor * (is_damped[cell] != 0 ? scheme.share_at_absorbing_faces : 1);
  return limits;
}

} // namespace

StepLimits::StepLimits(const NumberedMesh &numbered, const TimeSteppingSettings &settings,
                       const LocalStepDamping &ringing)
    : numbered(numbered), settings(settings),
      levels_are_fixed(settings.local_steps.form == Form::off ||
                       settings.local_steps.rule == LevelRule::size),
      highest_pml_level(settings.time.scheme().n_sweeps > 1 && numbered.medium.layer() != nullptr
                            ? numbered.medium.law().pml_tuning().highest_level_at_order_4
                            : std::nullopt),
      limits(stable_steps(numbered, settings.time.scheme())),
      caps(limits.size(), settings.local_steps.form == Form::off ? 0 : highest_level),
      least_limit(parallel::min(limits.empty() ? HUGE_VAL : std::ranges::min(limits))),
      greatest_limit(parallel::max(limits.empty() ? 0 : std::ranges::max(limits))) {
  if (settings.local_steps.form != Form::off) {
    if (levels_are_fixed)
      apply_size_rule();
    if (numbered.medium.has(BoundaryKind::absorbing))
      keep_local_steps_off_absorbing_faces();
    if (highest_pml_level)
      limit_levels_in_the_layer();
  }
  double least = HUGE_VAL;
  for (std::size_t cell = 0; cell < limits.size(); ++cell)
    least = std::min(least, limits[cell] * (1 << caps[cell]));
  longest_allowed = settings.time.courant_number * parallel::min(least);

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
                                std::ldexp(settings.time.courant_number * least_limit, level)));
}

void StepLimits::apply_size_rule() {
  std::vector<double> sizes;
  for (const Cell &cell : numbered.mesh->cells())
    sizes.push_back(numbered.mesh->geometry().diameter(cell));
  // A PML's cells may be far thicker than any of the given mesh.
  double largest = 0;
  for (std::size_t cell = 0; cell < sizes.size(); ++cell)
    if (!numbered.medium.is_in_layer(numbered.mesh->cells()[cell]))
      largest = std::max(largest, sizes[cell]);
  const double threshold =
      settings.local_steps.size_threshold * (1 + 1e-9) * parallel::max(largest);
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
      cells_on_boundary(*numbered.mesh, numbered.medium, BoundaryKind::absorbing);
  for (int layer = 0; layer <= std::min(highest_in_use, highest_level) + 2; ++layer) {
    if (layer > 0)
      near = numbered.spread(near);
    for (std::size_t cell = 0; cell < caps.size(); ++cell)
      if (near[cell] != 0)
        caps[cell] = std::min<int>(caps[cell], std::max(layer - 2, 0));
  }
}

void StepLimits::limit_levels_in_the_layer() {
  for (std::size_t cell = 0; cell < caps.size(); ++cell)
    if (numbered.medium.is_in_layer(numbered.mesh->cells()[cell]))
      caps[cell] = std::min<int>(caps[cell], *highest_pml_level);
}

double StepLimits::automatic_step(double longest) const {
  longest = std::min({longest, longest_allowed, longest_quiet});
  const double shortest = settings.time.courant_number * least_limit;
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
  for (const int negated : numbered.spread(numbered.spread(negated_bins)))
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
  const double courant = settings.time.courant_number * (1 + 1e-8);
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
  const Geometry &geometry = numbered.mesh->geometry();
  std::string remedy = " Shorten the step, or set it to 0 for the automatic one";
  if (settings.local_steps.form == Form::off)
    remedy += ", or turn on local time stepping";
  else if (caps[cell] == highest_level)
    remedy = concat(" There are at most ", highest_level, " local time levels.") + remedy;
  else if (highest_pml_level && numbered.medium.is_in_layer(numbered.mesh->cells()[cell]))
    remedy = " At order 4 the matched layer of a solid takes one local time level." + remedy;
  else if (numbered.medium.has(BoundaryKind::absorbing))
    remedy = " Local steps must not reach an absorbing boundary." + remedy;
  else
    remedy += ", or set Levels = stability";
  settings.keys.refuse(
      "Time/Step",
      concat("a step of ", time_step, " is unstable in the cell at ",
             to_text(geometry.centre(numbered.mesh->cells()[cell]), geometry.dimension()),
             ", which allows at most ", limits[cell] * (1 << caps[cell]), ".", remedy, "."));
}

StepLimits::Bottleneck StepLimits::bottleneck() const {
  std::vector<Bottleneck> own;
  if (!limits.empty()) {
    const auto index = std::ranges::min_element(limits) - limits.begin();
    const Geometry &geometry = numbered.mesh->geometry();
    const Cell &cell = numbered.mesh->cells()[index];
    own.push_back({limits[index], geometry.shortest_edge(cell), geometry.centre(cell)});
  }
  return std::ranges::min(parallel::gather(own), {}, &Bottleneck::limit);
}

} // namespace leapwave

#include <leapwave/driver/fitted_box.h>

#include <leapwave/adaptation/source_size_field.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/base/words.h>
#include <leapwave/input/layer_settings.h>
#include <leapwave/output/checkpoint.h>
#include <leapwave/solver/initial_refinement.h>
#include <leapwave/solver/strategies.h>

namespace leapwave {
namespace {

/// The first indicators may foresee so much too little error, and a level more would have to
/// follow.
constexpr double safety = 1.8;
/// A factor is a whole number of these, so that it reads well and survives a checkpoint.
constexpr double grain = 1. / 16;
/// Sources plan for a small share of the tolerance, as their level is rounded either way.
constexpr double slack_of_sources = 1.35;
/// About so many meshes share the cells that the waves sweep, each with all base cells.
constexpr double typical_n_meshes = 4;
/// The cut must leave so many levels below Maximum level for what is not foreseen.
constexpr int spare_levels = 1;

/// Otherwise the size that is wanted is not known before the run, or the user counts on the levels.
bool can_be_fitted(const Parameters &parameters) {
  const MeshChangeSettings &change = parameters.mesh_change;
  return change.level.is_zero() && change.points_per_wavelength == 0 && parameters.time.step == 0 &&
         parameters.shot.source.is_zero() && !parameters.boundary.drives_the_wave();
}

/// Returns what the sources and the initial data send out, and the crossing time that suits it.
std::pair<SizeField, double> first_waves(const PlacedShot &shot) {
  const AdaptationSettings &settings = shot.adaptation;
  SizeField size_field =
      source_size_field(shot.setup.geometry(), shot.sources, settings, settings.time.start,
                        settings.time.end, source_share * settings.mesh_change.tolerance);
  double crossing_time = HUGE_VAL;
  for (const SizeRegion &region : size_field.regions)
    if (!region.stays)
      crossing_time = std::min(crossing_time, slack_of_sources * region.crossing_time);
  if (!settings.shot.sources.empty())
    return {size_field, crossing_time};

  const Clock clock = Clock::between(settings.time.start, settings.time.end);
  ControlState control;
  SlabController controller(settings, shot.setup.base, shot.setup.medium, shot.sources, control,
                            clock, {}, nullptr);
  const ErrorIndicators indicators =
      InitialRefinement(shot, clock, control).initial_indicators(controller);
  const SpaceBudget budget = controller.settle_budget(indicators);
  return {mark(indicators, budget, settings.mesh_change.maximum_level, clock.end - clock.time())
              .size_field,
          even_crossing_time(indicators, budget)};
}

double longest_crossing_time(const PlacedShot &shot) {
  const MeshPlan base(shot.setup.base);
  double longest = 0;
  parallel::together([&] {
    for (const Cell &cell : base.cells())
      if (!shot.setup.medium.is_in_layer(cell))
        longest = std::max(
            longest,
            shot.setup.geometry().diameter(cell) /
                shot.setup.medium.at(cell, shot.setup.geometry().centre(cell)).least_speed());
  });
  return parallel::max(longest);
}

/// Tells whether the medium or the data may jump or bend on the given faces.
bool faces_matter(const MediumSettings &medium, const Shot &shot) {
  const auto is_rough = [](const Formula &formula) {
    return formula.may_jump() || formula.grid_lines() != nullptr;
  };
  const auto has_faces = [&](const Property &property) {
    return !property.by_material.empty() || is_rough(property.everywhere);
  };
  return has_faces(medium.wave_speed) || has_faces(medium.density) ||
         std::ranges::any_of(
             std::array{medium.quality, medium.shear_speed, medium.shear_quality},
             [&](const std::optional<Property> &given) { return given && has_faces(*given); }) ||
         is_rough(shot.initial_displacement) || is_rough(shot.initial_velocity);
}

double best_factor(const PlacedShot &shot) {
  const AdaptationSettings &settings = shot.adaptation;
  const auto [size_field, crossing_time] = first_waves(shot);
  const double wanted =
      longest_crossing_time(shot) / crossing_time * std::pow(safety, 1. / (settings.degree + 1));
  if (wanted <= 1 || std::log2(wanted) + 1 + spare_levels > settings.mesh_change.maximum_level)
    return 1;
  if (!faces_matter(shot.settings.medium, shot.given)) {
    const double factor = grain * std::ceil(std::ldexp(wanted, -std::ilogb(wanted)) / grain);
    return factor < 2 ? factor : 1;
  }
  const auto excess = [&](int parts) {
    return parts * std::exp2(std::max(0., std::ceil(std::log2(wanted / parts)))) / wanted;
  };
  const double swept = expected_cells(shot.setup.base, shot.setup.medium, settings, size_field,
                                      settings.time.start, settings.time.end - settings.time.start);
  const int dimension = settings.dimension;
  return std::ranges::min(std::array{1, 3, 5, 7}, {}, [&](int parts) {
    const double base = shot.setup.base.n_cells() * power(parts, dimension),
                 fine = swept * std::pow(excess(parts) / excess(1), dimension);
    return excess(parts) * std::max(fine, typical_n_meshes * base);
  });
}

} // namespace

Parameters with_fitted_box(Parameters parameters, bool resume, const Hooks &hooks) {
  if (parameters.mesh_change.strategy != Strategy::tolerance || hooks.mesh != nullptr ||
      parameters.geometry.shape != Shape::box)
    return parameters;
  std::map<std::string, std::string> stored;
  if (resume)
    stored = stored_identity(parameters.output_directory);
  double factor = 1;
  std::optional<LayerWidths> widths = parameters.boundary.matched_layer_widths;
  if (parallel::any(!stored.empty())) {
    factor = parallel::max(parse_number(stored[cut_key]).value_or(1));
    if (!parallel::any(has_layer_widths(stored)))
      widths.reset();
  } else if (can_be_fitted(parameters)) {
    const Setup setup(parallel::communicator(), parameters, import_on_all_ranks(parameters),
                      parameters.shot, hooks.estimator);
    const PlacedShot shot(setup, setup.design);
    check_tolerance_settings(shot);
    if (const LayerShape *layer = setup.medium.layer(); layer != nullptr && !widths)
      widths = layer->widths;
    try {
      factor = best_factor(shot);
    } catch (const TooManyCells &) {
      // The run says so, with its results' directory in order.
    }
  }
  if (factor == 1)
    return parameters;
  const Parameters given = parameters;
  parameters.identity[cut_key] = concat(factor);
  for (int d = 0; d < parameters.dimension; ++d)
    parameters.geometry.cells[d] =
        static_cast<int>(std::ceil(factor * parameters.geometry.cells[d]));
  parameters.mesh_change.maximum_level -= static_cast<int>(std::ceil(std::log2(factor)));
  if (widths) {
    keep_matched_layer(parameters, given, *widths);
    // The parameter file keeps the case as given, which is fitted alike when it is run again.
    parameters.settings = given.settings;
  }
  return parameters;
}

} // namespace leapwave

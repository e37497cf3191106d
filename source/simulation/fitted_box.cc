#include <leapwave/simulation/fitted_box.h>

#include <leapwave/adaptation/source_demands.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/input/words.h>
#include <leapwave/output/checkpoint.h>
#include <leapwave/simulation/first_mesh.h>
#include <leapwave/simulation/progress.h>
#include <leapwave/simulation/strategies.h>

namespace leapwave {
namespace {

/// The first survey may foresee so much too little error, and a level more would have to follow.
constexpr double safety = 1.8;
/// A factor is a whole number of these, so that it reads well and survives a checkpoint.
constexpr double grain = 1. / 16;
/// Sources plan for a small share of the tolerance, as their level is rounded either way.
constexpr double slack_of_sources = 1.35;
/// About how many meshes share the cells that the waves sweep, each with all base cells.
constexpr double typical_n_meshes = 4;
/// The cut must leave so many levels below Maximum level for what is not foreseen.
constexpr int spare_levels = 1;

/// Otherwise the size that is wanted is not known before the run, or the user counts on the levels.
bool can_be_fitted(const Parameters &parameters) {
  const Parameters::MeshChange &change = parameters.mesh_change;
  return change.level.is_zero() && change.points_per_wavelength == 0 && parameters.time.step == 0 &&
         parameters.equation.source.is_zero() && !parameters.boundary.drives_the_wave();
}

/// What the sources and the initial data send out, and the crossing time that suits it.
std::pair<Demands, double> first_waves(const Model &model) {
  const Parameters &parameters = model.parameters;
  Demands demands =
      source_demands(model.geometry(), model.sources, parameters, parameters.time.start,
                     parameters.time.end, source_share * parameters.mesh_change.tolerance);
  double crossing_time = HUGE_VAL;
  for (const Beacon &beacon : demands.beacons)
    if (!beacon.stays)
      crossing_time = std::min(crossing_time, slack_of_sources * beacon.crossing_time);
  if (!parameters.sources.empty())
    return {demands, crossing_time};

  const Clock clock = Progress(parameters).clock;
  ControlState control;
  SlabController controller(parameters, model.base, model.medium, model.sources, control, clock, {},
                            nullptr);
  const Survey survey = Reconnaissance(model, clock, control).survey_initial_data(controller);
  const SpaceBudget budget = controller.settle_budget(survey);
  return {
      mark(survey, budget, parameters.mesh_change.maximum_level, clock.end - clock.time()).demands,
      even_crossing_time(survey, budget)};
}

/// Of the base mesh's slowest cell.
double longest_crossing_time(const Model &model) {
  const MeshPlan base(model.base);
  double longest = 0;
  parallel::together([&] {
    for (const Cell &cell : base.cells())
      longest =
          std::max(longest, model.geometry().diameter(cell) /
                                model.medium.at(cell, model.geometry().centre(cell)).least_speed());
  });
  return parallel::max(longest);
}

/// Whether the medium or the data may jump or bend on the given faces.
bool faces_matter(const Parameters::Equation &equation) {
  const auto is_rough = [](const Formula &formula) {
    return formula.may_jump() || formula.grid_lines() != nullptr;
  };
  const auto has_faces = [&](const Property &property) {
    return !property.by_material.empty() || is_rough(property.everywhere);
  };
  return has_faces(equation.wave_speed) || has_faces(equation.density) ||
         std::ranges::any_of(
             std::array{equation.quality, equation.shear_speed, equation.shear_quality},
             [&](const std::optional<Property> &given) { return given && has_faces(*given); }) ||
         is_rough(equation.initial_displacement) || is_rough(equation.initial_velocity);
}

double best_factor(const Model &model) {
  const Parameters &parameters = model.parameters;
  const auto [demands, crossing_time] = first_waves(model);
  const double wanted =
      longest_crossing_time(model) / crossing_time * std::pow(safety, 1. / (parameters.degree + 1));
  if (wanted <= 1 || std::log2(wanted) + 1 + spare_levels > parameters.mesh_change.maximum_level)
    return 1;
  if (!faces_matter(parameters.equation)) {
    const double factor = grain * std::ceil(std::ldexp(wanted, -std::ilogb(wanted)) / grain);
    return factor < 2 ? factor : 1;
  }
  const auto excess = [&](int parts) {
    return parts * std::exp2(std::max(0., std::ceil(std::log2(wanted / parts)))) / wanted;
  };
  const double swept =
      expected_cells(model.base, model.medium, parameters, demands, parameters.time.start,
                     parameters.time.end - parameters.time.start);
  const int dimension = parameters.dimension;
  return std::ranges::min(std::array{1, 3, 5, 7}, {}, [&](int parts) {
    const double base = model.base.n_cells() * power(parts, dimension),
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
  if (parallel::any(!stored.empty())) {
    factor = parallel::max(parse_number(stored[cut_key]).value_or(1));
  } else if (can_be_fitted(parameters)) {
    const Model model(parameters, import_on_all_ranks(parameters), hooks.estimator);
    check_tolerance_settings(model);
    try {
      factor = best_factor(model);
    } catch (const TooManyCells &) {
      // The run says so, with its results' directory in order.
    }
  }
  if (factor == 1)
    return parameters;
  parameters.identity[cut_key] = concat(factor);
  for (int d = 0; d < parameters.dimension; ++d)
    parameters.geometry.cells[d] =
        static_cast<int>(std::ceil(factor * parameters.geometry.cells[d]));
  parameters.mesh_change.maximum_level -= static_cast<int>(std::ceil(std::log2(factor)));
  return parameters;
}

} // namespace leapwave

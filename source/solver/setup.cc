#include <leapwave/solver/setup.h>

#include <leapwave/adaptation/prescribed.h>
#include <leapwave/base/assertion.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/deal/kelly.h>
#include <leapwave/physics/catalogue.h>
#include <leapwave/problem/limits.h>
#include <leapwave/solver/strategies.h>

namespace leapwave {
namespace {

/// The limit counts the least that a run needs, so that nothing that fits is refused.
CellLimit find_cell_limit(const SolverSettings &settings) {
  constexpr double bytes_per_cell = 100, bytes_per_dof = 60, bytes_per_poisson_dof = 120,
                   bytes_per_companion_dof = 120;
  // A cell of deal.II's triangulation takes so much in each dimension.
  constexpr std::array triangulation_bytes{150., 250., 470.};
  // p4est numbers a rank's nodes, cell by cell, with 32-bit integers.
  constexpr double most_nodes_on_a_rank = 2e9;
  const int dimension = settings.dimension, degree = settings.degree;
  const int n_components = physics_named(settings.medium.physics).n_components(dimension);
  const int n_ranks = parallel::n_ranks(), gain = settings.estimation.companion;
  const bool solves = settings.estimation.functional == FunctionalKind::reconstruction;
  // In 1D each rank holds the whole triangulation.
  const double bytes =
      triangulation_bytes[dimension - 1] * (dimension == 1 ? n_ranks : 1) + bytes_per_cell +
      n_components * (bytes_per_dof * power(degree, dimension) +
                      (solves ? bytes_per_poisson_dof * power(degree + 2, dimension) : 0) +
                      (gain > 0 ? bytes_per_companion_dof * power(degree + gain, dimension) : 0));
  const double by_index =
      most_nodes_on_a_rank / n_components / power(degree + (solves ? 3 : 1 + gain), dimension);
  const double n_cells = std::floor(n_ranks * std::min(memory_per_rank() / bytes, by_index));
  return {n_cells, concat("The memory holds at most ", n_cells, " cells of degree ", degree, " (",
                          n_cells * n_components * power(degree, dimension),
                          " DoFs). Use fewer cells, a lower degree or more machines.")};
}

CellLimit checked_cell_limit(const SolverSettings &settings, const CoarseMesh &imported) {
  CellLimit limit = find_cell_limit(settings);
  const GeometrySettings &given = settings.geometry;
  const char *shape_key = given.shape == Shape::box ? "Geometry/Cells" : "Geometry/Shape";
  if (const double n_cells =
          std::ldexp(imported.n_cells(), imported.dimension * imported.base_level);
      n_cells > limit.n_cells)
    settings.keys.refuse(given.global_refinements > 0 ? "Geometry/Global refinements" : shape_key,
                         concat("the mesh would have ", n_cells, " cells. ", limit.remedy));

  return limit;
}

/// Returns 0 if no source has a dominant frequency.
double lowest_dominant_frequency(const Shot &shot) {
  double lowest = 0;
  for (const PointSource &source : shot.sources)
    if (source.dominant_frequency > 0 && (lowest == 0 || source.dominant_frequency < lowest))
      lowest = source.dominant_frequency;
  return lowest;
}

/// Unless the widths are given, the PML is widened where the shot's waves are long beside it.
CoarseMesh with_layer_for(const Shot &shot, const SolverSettings &settings,
                          const CoarseMesh &imported) {
  BoundarySettings boundary = settings.boundary;
  CoarseMesh mesh = with_matched_layer(imported, settings.geometry.shape, boundary, settings.keys);
  const MaterialLaw &law = physics_named(settings.medium.physics);
  const double frequency = lowest_dominant_frequency(shot);
  if (boundary.matched_layer_widths || frequency == 0 || law.pml_tuning().wavelengths_across == 0)
    return mesh;
  // The PML needs more points than the mesh. Rounding must not let the grading split its cells.
  constexpr double more_points = 1.2, margin = 1.01;
  const double n_points = std::max(more_points * limits::enough_points.at(settings.degree - 1),
                                   margin * settings.mesh_change.points_per_wavelength);
  const double highest =
      std::ranges::max(shot.sources, {}, &PointSource::highest_frequency).highest_frequency;
  const LayerWidths widths = widths_for_long_waves(
      Geometry(mesh), Medium(law, mesh, settings.medium, boundary, settings.keys), frequency,
      boundary.matched_layer_cells * settings.degree / (n_points * highest));
  if (widths == LayerWidths{})
    return mesh;
  boundary.matched_layer_widths = widths;
  return with_matched_layer(imported, settings.geometry.shape, boundary, settings.keys);
}

BaseMesh base_mesh(const SolverSettings &settings, const CoarseMesh &imported, const Shot &shot) {
  CellLimit limit = checked_cell_limit(settings, imported);
  if (settings.boundary.matched_layer_cells == 0)
    return BaseMesh(imported, std::move(limit));
  const CoarseMesh layered = with_layer_for(shot, settings, imported);
  if (const double n_cells = std::ldexp(layered.n_cells(), layered.dimension * layered.base_level);
      n_cells > limit.n_cells)
    settings.keys.refuse("Boundary/Matched layer cells",
                         concat("the mesh would have ", n_cells, " cells. ", limit.remedy));
  return BaseMesh(layered, std::move(limit));
}

SolverSettings for_mesh(SolverSettings settings, const CoarseMesh &mesh) {
  settings.boundary.dirichlet_value = faded_in_layer(settings.boundary.dirichlet_value, mesh);
  return settings;
}

EstimatorChoice choose_functional(const SolverSettings &settings, PlugIn estimator) {
  const FunctionalKind kind = settings.estimation.functional;
  if (estimator && kind != FunctionalKind::residual)
    settings.keys.refuse(
        "Error estimation/Functional",
        "an estimator of your own takes the place of residual. Leave this key out.");
  if (kind == FunctionalKind::kelly)
    return {kind,
            [keys = settings.keys](const Space &space) { return kelly_face_term(space, keys); }};
  return {kind, std::move(estimator)};
}

/// Returns the sources' places, if the wave starts at a few of them and nowhere else.
std::vector<Point> origins_of(const Shot &shot, const SolverSettings &settings) {
  // Each cell measures its distance to all of them.
  constexpr std::size_t most_sources = 16;
  std::vector<Point> origins;
  if (settings.time.skips_quiet_cells && shot.sources.size() <= most_sources &&
      shot.has_only_point_sources() && !settings.boundary.drives_the_wave())
    std::ranges::transform(shot.sources, std::back_inserter(origins), &PointSource::position);
  return origins;
}

/// The companion takes the best scheme, whichever the run has.
Discretizer for_companion(Discretizer discretize) {
  discretize.settings.time.order = 4;
  discretize.settings.time.courant_number = TimeSettings().courant_number;
  discretize.settings.local_steps = {};
  discretize.ringing =
      discretize.ringing.with_chosen_damping(discretize.settings.time.courant_number);
  return discretize;
}

} // namespace

Setup::Setup(const parallel::Scope &, const SolverSettings &given, const CoarseMesh &imported,
             const Shot &design, PlugIn estimator)
    : communicator(parallel::communicator()), base(base_mesh(given, imported, design)),
      settings(for_mesh(given, base.coarse())), design(design),
      medium(physics_named(settings.medium.physics), base.coarse(), settings.medium,
             settings.boundary, settings.keys),
      sponge(geometry(), medium, settings.boundary.sponge_width),
      frequencies(Frequencies::of(geometry(), medium, design, settings.boundary, settings.time)),
      layer(geometry(), medium, settings.boundary.matched_layer_cells * settings.degree,
            lowest_dominant_frequency(design)),
      discretize{
          settings.for_time_stepping(),
          medium,
          sponge,
          {frequencies.highest(), settings.local_steps.damping, settings.time.courant_number},
          origins_of(design, settings),
          settings.mesh_change.keeps_the_mesh()},
      functional(choose_functional(settings, std::move(estimator))) {}

std::vector<StepOperators> Setup::operators_for(const Discretization &own) const {
  std::vector<StepOperators> all{step_operators(own)};
  if (settings.estimation.companion == 0)
    return all;
  // Half the step leaves a sixteenth of the error in time, or less.
  constexpr int least_substeps = 2;
  int n_substeps = least_substeps;
  const auto substep = [&](const StepLimits &limits) {
    constexpr double rounding = 1e-9;
    n_substeps = static_cast<int>(std::ceil(
        own.time_step / limits.automatic_step(own.time_step / least_substeps) - rounding));
    return own.time_step / n_substeps;
  };
  const Discretization second = for_companion(discretize)(
      own.space().shared_mesh(), settings.degree + settings.estimation.companion, substep, false);
  all.push_back(step_operators(second, n_substeps));
  return all;
}

std::vector<StepOperators> Setup::first_operators(const MeshPlan &plan) const {
  const TimeSettings &time = settings.time;
  const auto choose_step = [&](const StepLimits &limits) {
    return Clock::between(time.start, time.end)
        .shortened(time.step > 0 ? time.step
                                 : limits.automatic_step(longest_step_for_sources(design, time)));
  };
  return operators_for(discretize(std::make_shared<Mesh>(plan), settings.degree, choose_step));
}

std::shared_ptr<Solutions> Setup::start(const PlacedShot &shot, bool keeps_the_mesh,
                                        bool with_lead_in) {
  const parallel::Scope scope(communicator);
  if (settings.mesh_change.strategy == Strategy::tolerance)
    check_tolerance_settings(shot);
  if (kept_operators.empty())
    kept_operators = first_operators(
        prescribed_plan(base, medium, settings.for_adaptation(design), settings.time.start));
  auto solutions = std::make_shared<Solutions>(
      shot, keeps_the_mesh ? kept_operators : std::exchange(kept_operators, {}));
  if (with_lead_in)
    check_step_count(settings.keys, Clock::between(settings.time.start, settings.time.end),
                     solutions->time_step());
  solutions->start_from_initial_data(with_lead_in);
  for (const auto &exact : {shot.given.exact_displacement, shot.given.exact_velocity})
    for (int c = 0; exact && c < exact->n_components(); ++c)
      exact->component(c)(geometry().centre({}), settings.time.start);
  solutions->main().estimator.elliptic.check();
  return solutions;
}

Summary Setup::solve(const PlacedShot &shot, const RunOptions &options) {
  LEAPWAVE_ASSERT(&shot.setup == this && settings.mesh_change.strategy != Strategy::traces,
                  "the shot is placed here, and the resolution is settled");
  const parallel::Scope scope(communicator);
  const std::unique_ptr<MeshStrategy> strategy =
      settings.mesh_change.strategy == Strategy::tolerance
          ? tolerance_strategy(shot)
          : prescribed_strategy(shot, options.mark);
  TimeLoop loop(shot, *strategy, options);
  std::shared_ptr<Solutions> solutions = options.restart ? loop.resume(*options.restart) : nullptr;
  if (!solutions)
    solutions = start(shot, settings.mesh_change.keeps_the_mesh() && !options.mark);
  return loop.run(std::move(solutions));
}

PlacedShot::PlacedShot(const Setup &setup, const Shot &given)
    : setup(setup), given(given),
      sources(place_sources(setup.geometry(), setup.medium, given, settings.keys)),
      receivers(place_receivers(setup.geometry(), setup.medium, given, settings.keys)),
      frequencies(&given == &setup.design ? setup.frequencies
                                          : Frequencies::of(setup.geometry(), setup.medium, given,
                                                            settings.boundary, settings.time)) {}

CoarseMesh import_on_all_ranks(const SolverSettings &settings) {
  const double memory = memory_per_rank();
  CoarseMesh coarse;
  parallel::together([&] { coarse = make_coarse_mesh(settings.for_import(), memory); });
  return coarse;
}

} // namespace leapwave

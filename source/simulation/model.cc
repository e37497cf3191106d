#include <leapwave/simulation/model.h>

#include <leapwave/base/format.h>
#include <leapwave/base/memory.h>
#include <leapwave/base/parallel.h>
#include <leapwave/deal/kelly.h>

namespace leapwave {
namespace {

/// From the least that a run needs, on rectangular cells, so that nothing that fits is refused.
CellLimit find_cell_limit(const Parameters &parameters) {
  constexpr double bytes_per_cell = 100, bytes_per_dof = 60, bytes_per_poisson_dof = 120,
                   bytes_per_companion_dof = 120;
  // What deal.II's triangulation takes for a cell, by dimension.
  constexpr std::array triangulation_bytes{150., 250., 470.};
  // p4est numbers a rank's nodes, cell by cell, with 32-bit integers.
  constexpr double most_nodes_on_a_rank = 2e9;
  const int dimension = parameters.dimension, degree = parameters.degree;
  const int n_components = parameters.n_components();
  const int n_ranks = parallel::n_ranks(), gain = parameters.estimation.companion;
  const bool solves = parameters.estimation.functional == FunctionalKind::reconstruction;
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

CellLimit checked_cell_limit(const Parameters &parameters, const CoarseMesh &imported) {

  CellLimit limit = find_cell_limit(parameters);
  const Parameters::Geometry &given = parameters.geometry;
  const char *shape_key = given.shape == Shape::box ? "Geometry/Cells" : "Geometry/Shape";
  if (const double n_cells =
          std::ldexp(imported.n_cells(), imported.dimension * imported.base_level);
      n_cells > limit.n_cells)
    parameters.refuse(given.global_refinements > 0 ? "Geometry/Global refinements" : shape_key,
                      concat("the mesh would have ", n_cells, " cells. ", limit.remedy));

  return limit;
}

BaseMesh base_mesh(const Parameters &parameters, const CoarseMesh &imported) {
  CellLimit limit = checked_cell_limit(parameters, imported);
  if (parameters.boundary.matched_layer_cells == 0)
    return BaseMesh(imported, std::move(limit));
  const CoarseMesh layered = with_matched_layer(imported, parameters);
  if (const double n_cells = std::ldexp(layered.n_cells(), layered.dimension * layered.base_level);
      n_cells > limit.n_cells)
    parameters.refuse("Boundary/Matched layer cells",
                      concat("the mesh would have ", n_cells, " cells. ", limit.remedy));
  return BaseMesh(layered, std::move(limit));
}

Parameters for_mesh(Parameters parameters, const CoarseMesh &mesh) {
  parameters.boundary.dirichlet_value = faded_in_layer(parameters.boundary.dirichlet_value, mesh);
  return parameters;
}

/// Of the sources; 0 if none has one.
double lowest_dominant_frequency(const Parameters &parameters) {
  double lowest = 0;
  for (const PointSource &source : parameters.sources)
    if (source.dominant_frequency > 0 && (lowest == 0 || source.dominant_frequency < lowest))
      lowest = source.dominant_frequency;
  return lowest;
}

FunctionalChoice choose_functional(const Parameters &parameters, PlugIn estimator) {
  const FunctionalKind kind = parameters.estimation.functional;
  if (estimator && kind != FunctionalKind::residual)
    parameters.refuse("Error estimation/Functional",
                      "an estimator of your own takes the place of residual. Leave this key out.");
  if (kind == FunctionalKind::kelly)
    return {kind, [&parameters](const Space &space) { return kelly_face_term(space, parameters); }};
  return {kind, std::move(estimator)};
}

Discretizer discretizer_for(const Parameters &parameters, const Discretizer &like) {
  const RingingGuard ringing = like.ringing.with_chosen_damping(parameters.time.courant_number);
  return {parameters, like.medium, like.sponge, ringing, parameters.time.order};
}

Parameters for_companion(Parameters parameters) {
  parameters.degree += parameters.estimation.companion;
  parameters.time.order = 4;
  parameters.time.courant_number = Parameters::Time().courant_number;
  parameters.local_steps = {};
  parameters.keeps_released_numbers = false;
  return parameters;
}

} // namespace

CompanionMethod::CompanionMethod(const Parameters &of_run, const Discretizer &like)
    : parameters(for_companion(of_run)), discretize(discretizer_for(parameters, like)) {}

Model::Model(const Parameters &given, const CoarseMesh &imported, PlugIn estimator)
    : base(base_mesh(given, imported)), parameters(for_mesh(given, base.coarse())),
      medium(base.coarse(), parameters),
      sponge(base.geometry(), medium, parameters.boundary.sponge_width),
      sources(place_sources(base.geometry(), medium, parameters)),
      receivers(place_receivers(base.geometry(), medium, parameters)),
      frequencies(Frequencies::of(base.geometry(), medium, parameters)),
      layer(base.geometry(), medium, parameters.boundary.matched_layer_cells * parameters.degree,
            lowest_dominant_frequency(parameters)),
      discretize{
          parameters,
          medium,
          sponge,
          {frequencies.highest(), parameters.local_steps.damping, parameters.time.courant_number},
          parameters.time.order},
      functional(choose_functional(parameters, std::move(estimator))),
      companion(parameters.estimation.companion > 0
                    ? std::make_unique<CompanionMethod>(parameters, discretize)
                    : nullptr) {}

CoarseMesh import_on_all_ranks(const Parameters &parameters) {
  const double memory = memory_per_rank();
  CoarseMesh coarse;
  parallel::together([&] { coarse = make_coarse_mesh(parameters, memory); });
  return coarse;
}

} // namespace leapwave

#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/base/parallel.h>
#include <leapwave/driver/console_observer.h>
#include <leapwave/driver/fitted_box.h>

namespace leapwave {
namespace {

struct Spread {
  double least = HUGE_VAL, most = 0;

  void include(double low, double high) {
    least = std::min(least, low);
    most = std::max(most, high);
  }

  std::string over_all_ranks() const {
    const std::string low = concat(parallel::min(least)), high = concat(parallel::max(most));
    return low == high ? low : low + " to " + high;
  }
};

void print_layer(const LayerShape &layer, const Parameters &parameters, Console &console) {
  std::string sides;
  for (int side = 0; side < 2 * parameters.dimension; ++side)
    if (layer.widths[side] > 0)
      sides += concat(sides.empty() ? "" : ", ", layer.widths[side], " beyond ", "xyz"[side / 2],
                      side % 2 == 0 ? "min" : "max");
  console.line(concat("Layer        ", counted(parameters.boundary.matched_layer_cells, "cell"),
                      ": ", sides));
}

void print_attenuation(const Space &space, Wave wave, const Parameters &parameters,
                       Console &console) {
  Spread qualities;
  parallel::together([&] {
    CellSampler sampler = space.sampler(lobatto(space.degree() + 1));
    for (const Cell &cell : space.mesh().cells()) {
      const auto [least, most] = std::ranges::minmax(sampler.losses(cell, wave));
      qualities.include(1 / most, 1 / least);
      if (space.medium().has_one_quality())
        break;
    }
  });
  const Attenuation &law = *space.medium().attenuation();
  const double error = std::max(law.worst_error(1 / parallel::min(qualities.least)),
                                law.worst_error(1 / parallel::max(qualities.most)));
  const double frequency = parameters.medium.reference_frequency;
  console.line(
      concat(wave == Wave::main ? "Attenuation  Q" : "             Q",
             normal_name(space.physics().letter_of(wave)), " = ", qualities.over_all_ranks(),
             ", held in the band from ", frequency / Attenuation::half_band, " to ",
             frequency * Attenuation::half_band, " to within ", std::ceil(1000 * error) / 10, "%"));
}

} // namespace

void print_overview(const Parameters &parameters, const Solution &solution, Console &console) {
  const Discretization &discretization = solution.discretization();
  const Space &space = discretization.space();
  const Mesh &mesh = space.mesh();
  const std::span<const Wave> waves = space.medium().waves();
  Spread sizes;
  std::vector<Spread> speeds(waves.size());
  std::vector<double> on_level(discretization.highest_level + 1);
  for (std::size_t cell = 0; cell < mesh.n_cells(); ++cell) {
    const double size = space.geometry().shortest_edge(mesh.cells()[cell]);
    sizes.include(size, size);
    const CellMedium &medium = space.media()[cell];
    for (std::size_t i = 0; i < waves.size(); ++i)
      speeds[i].include(i + 1 == waves.size() ? medium.slowest : medium.mean.speed_of(waves[i]),
                        i == 0 ? medium.fastest : medium.mean.speed_of(waves[i]));
    ++on_level[discretization.cell_levels[cell]];
  }
  parallel::sum(on_level);
  console.line(concat("Mesh         ", mesh.n_global_cells(), " cells of degree ", space.degree(),
                      " in ", space.dimension(), "D, ", space.n_dofs(), " DoFs, on ",
                      counted(parallel::n_ranks(), "rank")));
  if (const auto cut = parameters.identity.find(cut_key); cut != parameters.identity.end())
    console.line("             the given Cells are taken " + cut->second +
                 " times, to suit the Tolerance");
  for (const std::string &note : mesh.base().coarse().notes)
    console.line("             " + note);
  console.line("Cell size    " + sizes.over_all_ranks() + " (shortest edge)");
  if (const LayerShape *layer = space.medium().layer())
    print_layer(*layer, parameters, console);
  for (const std::string &note : parameters.model_notes)
    console.line("Model        " + note);
  const bool attenuates = space.medium().attenuation() != nullptr;
  for (std::size_t i = 0; i < waves.size(); ++i)
    console.line((waves[i] == Wave::main ? "Wave speed   " : "Shear speed  ") +
                 speeds[i].over_all_ranks() + (attenuates ? " (unrelaxed)" : ""));
  if (attenuates)
    for (const Wave wave : space.medium().waves())
      print_attenuation(space, wave, parameters, console);
  const double n_steps =
      std::round((parameters.time.end - parameters.time.start) / discretization.time_step);
  console.line(concat("Time step    ", discretization.time_step, ", ", static_cast<long>(n_steps),
                      " steps of order ", discretization.scheme.order));
  const StepLimits::Bottleneck &bottleneck = discretization.bottleneck;
  console.line(concat("             the cell at ", to_text(bottleneck.centre, space.dimension()),
                      ", of size ", bottleneck.size, ", limits its own step to ",
                      bottleneck.limit));
  std::string levels = concat("Time levels  ", on_level.size(), ":");
  for (std::size_t level = 0; level < on_level.size(); ++level)
    levels += concat(level == 0 ? " " : ", ", std::lround(on_level[level]),
                     level == 0 ? " cells" : "", " on level ", level);
  console.line(levels);
  if (const double frequency = solution.shot.frequencies.highest(); frequency > 0)
    console.line("Resolution   at least " + resolution_at(space, frequency).text);
  if (const double interval = parameters.traces.interval; interval > 0)
    console.line(concat(
        "Traces       ", parameters.shot.receivers.size() * parameters.n_components(), " of ",
        std::lround(parameters.traces.n_samples(parameters.time.end - parameters.time.start)),
        " samples, at an interval of ", interval));
  std::vector<std::string> choices = parameters.automatic_choices;
  if (!parameters.local_steps.damping && discretization.highest_level > 0)
    choices.push_back(concat("Damping = ", discretization.damping));
  if (parameters.initial_data.rule == InitialData::ritz_if_hanging &&
      (parameters.shot.initial_displacement.depends_on_space() ||
       parameters.shot.initial_velocity.depends_on_space()))
    choices.emplace_back(parameters.mesh_change.strategy == Strategy::tolerance
                             ? "Initial data = ritz if hanging nodes lie under the data"
                         : parallel::any(!space.layout().hanging_parts.empty())
                             ? "Initial data = ritz"
                             : "Initial data = interpolation");
  for (const std::string &choice : choices)
    console.line((&choice == choices.data() ? "Automatic    " : "             ") + choice);
  if (parameters.mesh_change.strategy == Strategy::tolerance)
    console.line("That is the coarsest mesh. The run chooses its own meshes and time steps.");
}

} // namespace leapwave

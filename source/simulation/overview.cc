#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/simulation/overview.h>
#include <leapwave/space/interpolation.h>

namespace leapwave {
namespace {

struct Range {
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

void print_resolution(const Space &space, const Parameters &parameters, Console &console) {
  double frequency = 0;
  for (const PointSource &source : parameters.sources)
    frequency = std::max(frequency, source.highest_frequency);
  if (frequency == 0)
    return;
  struct Worst {
    double n_points = HUGE_VAL;
    Point centre{};
  } worst;
  const Geometry &geometry = space.geometry();
  for (std::size_t i = 0; i < space.mesh().n_cells(); ++i) {
    const Cell &cell = space.mesh().cells()[i];
    const double spacing = geometry.diameter(cell) / std::sqrt(space.dimension()) / space.degree();
    if (const double n_points = space.media()[i].slowest / frequency / spacing;
        n_points < worst.n_points)
      worst = {n_points, geometry.centre(cell)};
  }
  worst = std::ranges::min(parallel::gather(std::vector{worst}), {}, &Worst::n_points);
  const std::string found = concat(std::round(10 * worst.n_points) / 10,
                                   " points per wavelength at the highest frequency, ", frequency,
                                   ", near ", to_text(worst.centre, space.dimension()));
  console.line("Resolution   at least " + found);
  // For a phase error of about one percent.
  constexpr std::array enough{12., 6., 5., 4.5, 4.5, 4.};
  if (worst.n_points < enough[space.degree() - 1] &&
      parameters.mesh_change.strategy == Strategy::prescribed)
    console.warning(concat("the mesh has too few points for the source: ", found, ". Degree ",
                           space.degree(), " needs about ", enough[space.degree() - 1],
                           ". Refine the mesh, or set Mesh change/Strategy = tolerance."));
}

void warn_of_a_thin_sponge(const Space &space, const Parameters &parameters, Console &console) {
  if (parameters.boundary.sponge_width == 0)
    return;
  const CellMarks at_boundary =
      cells_on_boundary(space.mesh(), space.medium(), BoundaryKind::absorbing);
  double speed = 0, frequency = HUGE_VAL;
  for (std::size_t cell = 0; cell < at_boundary.size(); ++cell)
    speed = std::max<double>(speed, at_boundary[cell] != 0 ? space.media()[cell].fastest : 0);
  for (const PointSource &source : parameters.sources)
    frequency =
        std::min(frequency, source.dominant_frequency > 0 ? source.dominant_frequency : HUGE_VAL);
  if (const double thickness = parameters.boundary.sponge_width * frequency / parallel::max(speed);
      thickness < 1)
    console.warning(
        concat("the sponge is only ", std::round(100 * thickness) / 100,
               " wavelengths thick, and so may reflect more than none. Make Boundary/Sponge "
               "width about two wavelengths, or 0."));
}

void warn_of_silent_sources(const Operator &op, const Sources &sources, Console &console) {
  std::vector<double> effects(sources.width > 0 ? 0 : sources.points.size());
  for (std::size_t source = 0; source < effects.size(); ++source)
    for (const auto [slot, value] : basis_at(op.space(), sources.points[source].location))
      effects[source] += op.inverse_mass()[slot] != 0 ? std::abs(value) : 0;
  parallel::sum(effects);
  if (const auto silent =
          std::ranges::find_if(effects, [](double effect) { return effect < 1e-6; });
      silent != effects.end())
    console.warning(
        concat("source ", silent - effects.begin() + 1,
               " lies on a Dirichlet boundary and has no effect. Move "
               "it inside, or name that boundary in Boundary/Neumann for a free surface."));
}

} // namespace

void print_overview(const Model &model, const Discretization &discretization, Console &console) {
  const Space &space = discretization.space();
  const Mesh &mesh = space.mesh();
  const Parameters &parameters = model.parameters;
  Range sizes, speeds;
  std::vector<double> on_level(discretization.highest_level + 1);
  for (std::size_t cell = 0; cell < mesh.n_cells(); ++cell) {
    const double size = space.geometry().shortest_edge(mesh.cells()[cell]);
    sizes.include(size, size);
    speeds.include(space.media()[cell].slowest, space.media()[cell].fastest);
    ++on_level[discretization.cell_levels[cell]];
  }
  parallel::sum(on_level);
  console.line(concat("Mesh         ", mesh.n_global_cells(), " cells of degree ", space.degree(),
                      " in ", space.dimension(), "D, ", space.n_dofs(), " DoFs, on ",
                      counted(parallel::n_ranks(), "rank")));
  for (const std::string &note : model.base.coarse().notes)
    console.line("             " + note);
  console.line("Cell size    " + sizes.over_all_ranks() + " (shortest edge)");
  console.line("Wave speed   " + speeds.over_all_ranks());
  const double n_steps =
      std::round((parameters.time.end - parameters.time.start) / discretization.time_step);
  console.line(concat("Time step    ", discretization.time_step, ", ", static_cast<long>(n_steps),
                      " steps"));
  const StepLimits::Bottleneck &bottleneck = discretization.bottleneck;
  console.line(concat("             the cell at ", to_text(bottleneck.centre, space.dimension()),
                      ", of size ", bottleneck.size, ", limits its own step to ",
                      bottleneck.limit));
  std::string levels = concat("Time levels  ", on_level.size(), ":");
  for (std::size_t level = 0; level < on_level.size(); ++level)
    levels += concat(level == 0 ? " " : ", ", std::lround(on_level[level]),
                     level == 0 ? " cells" : "", " on level ", level);
  console.line(levels);
  print_resolution(space, parameters, console);
  warn_of_a_thin_sponge(space, parameters, console);
  warn_of_silent_sources(*discretization.op, model.sources, console);
  if (parameters.mesh_change.strategy == Strategy::tolerance)
    console.line("That is the coarsest mesh. The run chooses its own meshes and time steps.");
}

} // namespace leapwave

#include <leapwave/driver/console_observer.h>

#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/driver/layer_warnings.h>
#include <leapwave/problem/limits.h>
#include <leapwave/solver/strategies.h>

#include <numeric>

namespace leapwave {
namespace {

/// These are either the sources or the receivers.
struct Points {
  std::string kind;
  std::vector<std::string> names{};
  std::vector<Point> given{};
  std::vector<Location> locations{};

  /// Warns once of all those for which `holds` is true. Each text follows their names.
  void warn(Console &console, const std::function<bool(std::size_t)> &holds,
            const std::string &of_one, const std::string &of_many, const std::string &rest) const {
    constexpr long most_named = 5;
    std::string list;
    long count = 0;
    for (std::size_t i = 0; i < names.size(); ++i)
      if (holds(i) && ++count <= most_named)
        list += (count > 1 ? ", " : "") + names[i];
    if (count > 0)
      console.warning(concat(kind, count > 1 ? "s " : " ", list,
                             count > most_named ? concat(" and ", count - most_named, " more") : "",
                             ' ', count > 1 ? of_many : of_one, ' ', rest));
  }
};

void warn_of_places(const Points &points, const PlacedShot &shot, const Operator &op,
                    bool are_sharp, const std::string &on_dirichlet, Console &console) {
  const Geometry &geometry = shot.setup.geometry();
  const auto place = [&](std::size_t i) {
    return geometry.map({points.locations[i].tree}, points.locations[i].reference);
  };
  double furthest = 0;
  for (std::size_t i = 0; i < points.given.size(); ++i)
    furthest = std::max(furthest, distance(place(i), points.given[i]));
  points.warn(
      console,
      [&](std::size_t i) {
        return distance(place(i), points.given[i]) > rounding_distance(geometry, points.given[i]);
      },
      "lies just outside the mesh and was", "lie just outside the mesh and were",
      concat("moved onto its surface, by up to ", furthest, "."));
  points.warn(
      console, [&](std::size_t i) { return shot.setup.sponge.holds(place(i)); }, "lies", "lie",
      "in the sponge, which damps the wave there. Enlarge the mesh by Boundary/Sponge width.");

  if (!are_sharp || !shot.setup.medium.has(BoundaryKind::dirichlet))
    return;
  std::vector<double> freedom(points.locations.size());
  for (std::size_t i = 0; i < freedom.size(); ++i)
    for (const auto [slot, value] : basis_at(op.space(), points.locations[i]))
      freedom[i] += op.inverse_mass()[slot] != 0 ? std::abs(value) : 0;
  parallel::sum(freedom);
  // So much is left of the free nodes' values when rounding puts a point just inside the face.
  constexpr double trace = 1e-4;
  points.warn(
      console, [&](std::size_t i) { return freedom[i] < trace; }, "lies", "lie",
      "on a Dirichlet boundary" + on_dirichlet +
          " Move it inside, or name that boundary in Boundary/Neumann for a free surface.");
}

void warn_of_points(const PlacedShot &shot, const Operator &op, Console &console) {
  Points sources{"source"}, receivers{"receiver", {}, {}, shot.receivers};
  for (std::size_t i = 0; i < shot.sources.points.size(); ++i) {
    sources.names.push_back(concat(i + 1));
    sources.given.push_back(shot.given.sources[i].position);
    sources.locations.push_back(shot.sources.points[i].location);
  }
  for (const Receiver &receiver : shot.given.receivers) {
    receivers.names.push_back(concat('"', receiver.name, '"'));
    receivers.given.push_back(receiver.position);
  }
  warn_of_places(sources, shot, op, shot.sources.width == 0, " and has no effect.", console);
  // Below this, the strain that a moment tensor acts on is about the same on both sides.
  constexpr double notable_contrast = 1.05;
  sources.warn(
      console,
      [&](std::size_t i) {
        const PlacedSource &source = shot.sources.points[i];
        return shot.sources.width == 0 && source.has_moment() && source.contrast > notable_contrast;
      },
      "has its moment tensor", "have their moment tensors",
      "on an interface between two materials, which radiate it differently. The run takes the mean "
      "of both sides, which is that of no source in either. Move it a little into the material "
      "that is meant.");
  warn_of_places(receivers, shot, op, true, ", where u is only the boundary's own value.", console);
}

void warn_of_a_thin_sponge(const Space &space, const Parameters &parameters, Console &console) {
  if (parameters.boundary.sponge_width == 0)
    return;
  const CellMarks at_boundary =
      cells_on_boundary(space.mesh(), space.medium(), BoundaryKind::absorbing);
  double speed = 0, frequency = HUGE_VAL;
  for (std::size_t cell = 0; cell < at_boundary.size(); ++cell)
    speed = std::max<double>(speed, at_boundary[cell] != 0 ? space.media()[cell].fastest : 0);
  for (const PointSource &source : parameters.shot.sources)
    frequency =
        std::min(frequency, source.dominant_frequency > 0 ? source.dominant_frequency : HUGE_VAL);
  if (const double thickness = parameters.boundary.sponge_width * frequency / parallel::max(speed);
      thickness < 1)
    console.warning(
        concat("the sponge is only ", std::round(100 * thickness) / 100,
               " wavelengths thick, and so may reflect more than none. Make Boundary/Sponge "
               "width about two wavelengths, or 0."));
}

void warn_of_aliasing(const Parameters &parameters, const PlacedShot &shot, Console &console) {
  const double interval = parameters.traces.interval, frequency = shot.frequencies.highest();
  if (2 * interval * frequency > 1)
    console.warning(concat("the traces will be aliased: samples at an interval of ", interval,
                           " hold frequencies up to ", 0.5 / interval,
                           ", and the wave has some up to ", frequency,
                           ". Set Receivers/Interval to ", 0.5 / frequency, " or less."));
}

void warn_of_the_band_of_q(const PlacedShot &shot, Console &console) {
  if (shot.setup.medium.attenuation() == nullptr)
    return;
  const double reference = shot.settings.medium.reference_frequency, width = Attenuation::half_band;
  for (const PointSource &source : shot.given.sources)
    if (const double frequency = source.dominant_frequency;
        frequency > 0 && (frequency < reference / width || frequency > reference * width))
      return console.warning(concat(
          "Q is constant only from ", reference / width, " to ", reference * width,
          ", and a source's frequency is ", frequency,
          ". Set Equation/Reference frequency near it, and give the speeds that hold there."));
}

void warn_of_a_gain_in_energy(const Space &space, Console &console) {
  if (space.medium().attenuation() == nullptr)
    return;
  std::string text;
  parallel::together([&] {
    for (auto cell = space.mesh().cells().begin();
         text.empty() && cell != space.mesh().cells().end(); ++cell)
      text = space.physics().warning_of_gain(space.medium(), *cell, space.geometry().centre(*cell),
                                             space.dimension());
  });
  const bool is_first =
      parallel::min(text.empty() ? HUGE_VAL : parallel::rank()) == parallel::rank();
  if (const auto found = parallel::gather_bytes(text.data(), is_first ? text.size() : 0);
      !found.empty())
    console.warning({found.begin(), found.end()});
}

void warn_of_frequency(const std::string &what, double frequency,
                       const Discretization &discretization, Console &console) {
  if (frequency == 0)
    return;
  using limits::enough_points;
  // With fewer in its shortest period, leapfrog gets that period wrong by a tenth or more.
  constexpr double enough_steps = 4;
  const int degree = discretization.space().degree();
  if (const Resolution found = resolution_at(discretization.space(), frequency);
      found.n_points < enough_points[degree - 1])
    console.warning(
        concat("the mesh has too few points for ", what, ": ", found.text, ". Degree ", degree,
               " needs about ", enough_points[degree - 1],
               ". Refine the mesh, or set Mesh change/Strategy = traces or tolerance."));
  if (const double n_steps = 1 / (frequency * discretization.time_step); n_steps < enough_steps)
    console.warning(concat("the time step is too long for ", what, ": ",
                           std::round(10 * n_steps) / 10,
                           " steps a period at its highest frequency, ", frequency,
                           ". Set Time/Step to ", 1 / (2 * enough_steps * frequency), " or less."));
}

/// Compares a formula with its interpolant between the nodes of some cells, or of their Dirichlet
/// faces. Returns the difference over the formula's size.
double interpolation_miss(const Space &space, const Formula &formula, double time, bool on_faces) {
  // So many take about ten milliseconds.
  constexpr double most_values = 2e5;
  const int n = space.degree() + 1, dimension = space.dimension();
  const std::vector<double> &nodes = lobatto(n).points;
  // They lie unevenly, lest a wave have its zeros at all of them. The ends serve the faces.
  const std::vector<double> probes{0, 0.17, 0.58, 1};
  const int n_probes = static_cast<int>(probes.size());
  const Matrix1d to_probes = interpolation(nodes, probes);
  const double share =
      most_values / static_cast<double>(space.mesh().n_global_cells()) / space.nodes_per_cell();
  std::vector<Point> points(power(std::max(n, n_probes), dimension));
  std::vector<int> all(power(n_probes, dimension));
  std::iota(all.begin(), all.end(), 0);

  std::array<double, 2> sums{};
  const auto compare_component = [&](const Formula &own, const Cell &cell, int face) {
    CellValues values{};
    space.geometry().map(cell, nodes, points.data());
    if (face < 0)
      for (int node = 0; node < space.nodes_per_cell(); ++node)
        values[node] = own(points[node], time);
    else
      for (const int node : points_on_face(dimension, n, face))
        values[node] = own(points[node], time);
    apply_tensor(dimension, to_probes, values.data(), values.data());
    space.geometry().map(cell, probes, points.data());
    for (const int probe : face < 0 ? all : points_on_face(dimension, n_probes, face)) {
      const double exact = own(points[probe], time);
      sums = {std::hypot(sums[0], values[probe] - exact), std::hypot(sums[1], exact)};
    }
  };
  const auto compare = [&](const Cell &cell, int face) {
    for (int c = 0; c < formula.n_components(); ++c)
      compare_component(formula.component(c), cell, face);
  };
  try {
    for (const Cell &cell : space.mesh().cells())
      if (on_faces) {
        for (int face = 0; face < 2 * dimension; ++face)
          if (space.medium().boundary(cell, face) == BoundaryKind::dirichlet)
            compare(cell, face);
      } else if (std::fmod(static_cast<double>(cell.path(dimension) + 7919L * cell.tree) *
                               std::numbers::phi,
                           1) < share) {
        compare(cell, -1);
      }
  } catch (const InputError &) {
    // The run says so itself if it needs a value that is not finite.
  }
  const double scale = parallel::max(sums[1]);
  if (scale == 0)
    return 0;
  sums = {std::pow(sums[0] / scale, 2), std::pow(sums[1] / scale, 2)};
  parallel::sum(sums);
  return std::sqrt(sums[0] / sums[1]);
}

void warn_of_formula(const std::string &key, const Formula &formula,
                     const Frequencies::OfFormula &found, bool on_faces,
                     const Discretization &discretization, Console &console) {
  warn_of_frequency(key, found.highest, discretization, console);
  // A jump across a few cells stays below this, and a wave with three nodes a period does not.
  constexpr double too_far = 0.25;
  if (!formula.depends_on_space())
    return;
  if (const double miss =
          interpolation_miss(discretization.space(), formula, found.loudest_time, on_faces);
      miss > too_far)
    console.warning(concat("the mesh has too few points for the wavelength of ", key,
                           " in space: between the nodes its interpolant is off by ",
                           std::round(100 * miss), "%. Refine the mesh there."));
}

} // namespace

Resolution resolution_at(const Space &space, double frequency) {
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
  const std::string letter = space.physics().letter_of(space.medium().waves().back());
  return {worst.n_points,
          concat(std::round(10 * worst.n_points) / 10, " points per ", letter,
                 letter.empty() ? "" : " ", "wavelength", " at the highest frequency, ", frequency,
                 ", near ", to_text(worst.centre, space.dimension()))};
}

void warn_of_the_input(const Parameters &parameters, const PlacedShot &shot, Console &console) {
  console.begin_run();
  for (const auto *list : {&parameters.warnings, &shot.setup.base.coarse().warnings})
    for (const std::string &warning : *list)
      console.warning(warning);
  warn_of_aliasing(parameters, shot, console);
  warn_of_the_band_of_q(shot, console);
  warn_of_the_matched_layer(shot.setup, console);
  // A wavelet that Start cuts off has a more telling warning already.
  if (const std::string text = abrupt_data(shot);
      !text.empty() && std::ranges::none_of(console.warnings(), [](const std::string &given) {
        return given.find("under way") != std::string::npos;
      }))
    console.warning(text);
}

void warn_of_the_set_up(const Parameters &parameters, const PlacedShot &shot,
                        const Discretization &discretization, Console &console) {
  warn_of_points(shot, *discretization.op, console);
  warn_of_a_thin_sponge(discretization.space(), parameters, console);
  warn_of_a_gain_in_energy(discretization.space(), console);
  if (parameters.mesh_change.strategy != Strategy::prescribed)
    return;
  if (parameters.mesh_change.points_per_wavelength == 0 || parameters.time.step > 0)
    warn_of_frequency("the source", shot.frequencies.points, discretization, console);
  warn_of_formula("Equation/Source", parameters.shot.source, shot.frequencies.source, false,
                  discretization, console);
  warn_of_formula("Boundary/Dirichlet value", parameters.boundary.dirichlet_value,
                  shot.frequencies.boundary, true, discretization, console);
  warn_of_frequency("Boundary/Neumann value", shot.frequencies.slope.highest, discretization,
                    console);
  warn_of_ringing(parameters, discretization, console);
}

void warn_of_ringing(const Parameters &parameters, const Discretization &discretization,
                     Console &console) {
  if (discretization.time_step <= (1 + 1e-6) * discretization.quiet_step)
    return;
  console.warning(
      concat("cells on the finer time levels may ring for ever at the frequencies that drive the "
             "wave. Set ",
             parameters.local_steps.damping ? "Local time stepping/Damping = auto, or " : "",
             "Time/Step to ", discretization.quiet_step, " or less."));
}

} // namespace leapwave

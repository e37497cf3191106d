#include <leapwave/simulation/doubts.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/space/interpolation.h>

#include <numbers>
#include <numeric>

namespace leapwave {
namespace {

/// The sources or the receivers.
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

void warn_of_places(const Points &points, const Model &model, const Operator &op, bool are_sharp,
                    const std::string &on_dirichlet, Console &console) {
  const Geometry &geometry = model.geometry();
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
      console, [&](std::size_t i) { return model.sponge.holds(place(i)); }, "lies", "lie",
      "in the sponge, which damps the wave there. Enlarge the mesh by Boundary/Sponge width.");

  if (!are_sharp || !model.medium.has(BoundaryKind::dirichlet))
    return;
  std::vector<double> freedom(points.locations.size());
  for (std::size_t i = 0; i < freedom.size(); ++i)
    for (const auto [slot, value] : basis_at(op.space(), points.locations[i]))
      freedom[i] += op.inverse_mass()[slot] != 0 ? std::abs(value) : 0;
  parallel::sum(freedom);
  // What is left of the free nodes' values when rounding puts a point just inside the face.
  constexpr double trace = 1e-4;
  points.warn(
      console, [&](std::size_t i) { return freedom[i] < trace; }, "lies", "lie",
      "on a Dirichlet boundary" + on_dirichlet +
          " Move it inside, or name that boundary in Boundary/Neumann for a free surface.");
}

void warn_of_points(const Model &model, const Operator &op, Console &console) {
  Points sources{"source"}, receivers{"receiver", {}, {}, model.receivers};
  for (std::size_t i = 0; i < model.sources.points.size(); ++i) {
    sources.names.push_back(concat(i + 1));
    sources.given.push_back(model.parameters.sources[i].position);
    sources.locations.push_back(model.sources.points[i].location);
  }
  for (const Receiver &receiver : model.parameters.receivers) {
    receivers.names.push_back(concat('"', receiver.name, '"'));
    receivers.given.push_back(receiver.position);
  }
  warn_of_places(sources, model, op, model.sources.width == 0, " and has no effect.", console);
  warn_of_places(receivers, model, op, true, ", where u is only the boundary's own value.",
                 console);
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

void warn_of_aliasing(const Model &model, Console &console) {
  const double interval = model.parameters.traces.interval, frequency = model.frequencies.highest();
  if (2 * interval * frequency > 1)
    console.warning(concat("the traces will be aliased: samples at an interval of ", interval,
                           " hold frequencies up to ", 0.5 / interval,
                           ", and the wave has some up to ", frequency,
                           ". Set Receivers/Interval to ", 0.5 / frequency, " or less."));
}

void warn_of_the_band_of_q(const Model &model, Console &console) {
  if (model.medium.attenuation() == nullptr)
    return;
  const double reference = model.parameters.equation.reference_frequency,
               width = Attenuation::half_band;
  for (const PointSource &source : model.parameters.sources)
    if (const double frequency = source.dominant_frequency;
        frequency > 0 && (frequency < reference / width || frequency > reference * width))
      return console.warning(concat(
          "Q is constant only from ", reference / width, " to ", reference * width,
          ", and a source's frequency is ", frequency,
          ". Set Equation/Reference frequency near it, and give the speeds that hold there."));
}

/// The bulk modulus, λ + 2μ/d, must lose energy too.
void warn_of_a_gain_in_bulk(const Space &space, Console &console) {
  const Medium &medium = space.medium();
  if (!medium.is_solid() || medium.attenuation() == nullptr)
    return;
  // The rule of thumb Qp = 9/4 Qs lies on the limit, and rounding must not decide.
  constexpr double slack = 1.05;
  std::vector<Point> found;
  parallel::together([&] {
    for (const Cell &cell : space.mesh().cells()) {
      const Point centre = space.geometry().centre(cell);
      const Material material = medium.at(cell, centre);
      if ((2 - 2. / space.dimension()) * material.shear_modulus() *
              medium.loss_at(cell, centre, Wave::shear) >
          slack * material.modulus() * medium.loss_at(cell, centre)) {
        found = {centre};
        return;
      }
    }
  });
  if (found = parallel::gather(found); !found.empty())
    console.warning(concat("near ", to_text(found[0], space.dimension()),
                           " the Quality is so high against the Shear quality that a change of "
                           "volume gains energy, which may let the run grow. Keep Qp below ",
                           space.dimension() == 2 ? "" : "3/4 ", "Qs (vp/vs)²."));
}

void warn_of_frequency(const std::string &what, double frequency,
                       const Discretization &discretization, Console &console) {
  if (frequency == 0)
    return;
  // By degree, for a phase error of about one percent.
  constexpr std::array enough_points{12., 6., 5., 4.5, 4.5, 4.};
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
  // About ten milliseconds' worth.
  constexpr double most_values = 2e5;
  const int n = space.degree() + 1, dimension = space.dimension();
  const std::vector<double> &nodes = lobatto(n).points;
  // Unevenly, lest a wave have its zeros at all of them; the ends serve the faces.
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
  return {worst.n_points,
          concat(std::round(10 * worst.n_points) / 10,
                 space.medium().is_solid() ? " points per S wavelength" : " points per wavelength",
                 " at the highest frequency, ", frequency, ", near ",
                 to_text(worst.centre, space.dimension()))};
}

void warn_of_the_input(const Model &model, Console &console) {
  console.begin_run();
  for (const auto *list : {&model.parameters.warnings, &model.base.coarse().warnings})
    for (const std::string &warning : *list)
      console.warning(warning);
  warn_of_aliasing(model, console);
  warn_of_the_band_of_q(model, console);
  // A wavelet that Start cuts off has a more telling warning already.
  if (const std::string text = abrupt_data(model);
      !text.empty() && std::ranges::none_of(console.warnings(), [](const std::string &given) {
        return given.find("under way") != std::string::npos;
      }))
    console.warning(text);
}

void warn_of_the_set_up(const Model &model, const Discretization &discretization,
                        Console &console) {
  const Parameters &parameters = model.parameters;
  warn_of_points(model, *discretization.op, console);
  warn_of_a_thin_sponge(discretization.space(), parameters, console);
  warn_of_a_gain_in_bulk(discretization.space(), console);
  if (parameters.mesh_change.strategy != Strategy::prescribed)
    return;
  if (parameters.mesh_change.points_per_wavelength == 0 || parameters.time.step > 0)
    warn_of_frequency("the source", model.frequencies.points, discretization, console);
  warn_of_formula("Equation/Source", parameters.equation.source, model.frequencies.source, false,
                  discretization, console);
  warn_of_formula("Boundary/Dirichlet value", parameters.boundary.dirichlet_value,
                  model.frequencies.boundary, true, discretization, console);
  warn_of_frequency("Boundary/Neumann value", model.frequencies.slope.highest, discretization,
                    console);
  warn_of_ringing(parameters, discretization, console);
}

void warn_if_far_apart(const Summary &summary, Console &console) {
  // A wave that is out of phase by this much is hardly nearer to the truth in the companion.
  constexpr double too_far = 0.3;
  const Measured &measured = summary.measured;
  if (measured.displacement.value_or(0) > too_far * std::sqrt(2 * summary.energy.max) ||
      measured.traces.value_or(0) > too_far)
    console.warning(
        "the run and its companion are too far apart for the measured error to mean more "
        "than that it is large. Refine the mesh, or raise the Degree.");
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

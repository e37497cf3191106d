#include <leapwave/input/keys.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/base/words.h>
#include <leapwave/problem/limits.h>

#include <map>

namespace leapwave {
namespace {

using Kind = Key::Kind;

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr Interval any_number{}, not_negative{0}, positive{0, infinity, true}, fraction{0, 1, true};

constexpr Interval whole(double lowest, double highest) {
  return {lowest, highest, false, true};
}

Key formula(const char *name, const char *default_value, const char *meaning) {
  return {name, default_value, meaning, Kind::formula};
}

Key number(const char *name, const char *default_value, Interval interval, const char *meaning) {
  return {name, default_value, meaning, Kind::number, interval};
}

/// The first choice is the default.
Key choice(const char *name, const std::vector<std::string> &choices, const char *meaning) {
  return {name, choices[0], meaning, Kind::choice, {}, choices};
}

Key path(const char *name, const char *meaning) {
  return {name, "", meaning, Kind::path};
}

Key list(const char *name, const char *default_value, Interval interval, const char *meaning) {
  return {name,
          default_value,
          meaning,
          Kind::text,
          interval,
          {},
          "a list, each " + interval.description()};
}

Key text(const char *name, const char *form, const char *meaning) {
  return {name, "", meaning, Kind::text, {}, {}, form};
}

std::vector<Key> declare_keys() {
  const Interval step_count = whole(0, limits::steps), level = whole(0, limits::levels);
  return {
      number("Dimension", "2", whole(1, 3), "The number of space dimensions."),
      path("Output directory",
           "Where results go. If empty, `output/CASE` in the working directory, for `CASE.prm`."),

      choice("Geometry/Shape", {"box", "generator", "file"}, "Where the coarse mesh comes from."),
      list("Geometry/Lower corner", "0", any_number,
           "The box's least coordinates: one for each direction, or one for all."),
      list("Geometry/Upper corner", "1", any_number, "The box's greatest coordinates, likewise."),
      list("Geometry/Cells", "8", whole(1, 1 << limits::levels),
           "The box's cells in each direction, or one count for all. Its faces are named `xmin`, "
           "`xmax`, `ymin`, `ymax`, `zmin` and `zmax`, with ids 0 to 5."),
      text("Geometry/Generator", "a name",
           "A function of deal.II's GridGenerator, such as `hyper_ball`."),
      text("Geometry/Generator arguments", "a list of arguments",
           "Its arguments with colons between them, such as `0, 0 : 1 : false`."),
      path("Geometry/File", "The mesh. Its format is told from its content."),
      number("Geometry/Global refinements", "0", level,
             "How often every cell is split to make the base mesh, which is level 0."),

      text("Equation/Constants", "a list of `name = value`",
           "Names for use in all formulas and numbers, such as `f = 5, w = 2*pi*f`."),
      formula("Equation/Wave speed", "1",
              "The speed c, positive and independent of t. For `elastic`, that of the P wave."),
      text("Equation/Wave speed by material", "a list of `material: formula`",
           "In place of Wave speed, a formula for each material's name or id: `rock: 3000; 2: "
           "800`."),
      path("Equation/Wave speed file",
           "In place of Wave speed, a model on a grid: raw floats, `.npy`, SEG-Y, SPECFEM's "
           "tomography file, or a table of coordinates, speed and, optionally, density. Of vp and "
           "vs, Physics picks one, and `elastic` both."),
      formula("Equation/Shear speed", "", "For `elastic`, the speed of the S wave."),
      text("Equation/Shear speed by material", "a list of `material: formula`",
           "In place of Shear speed, a formula for each material."),
      path("Equation/Shear speed file", "In place of Shear speed, a model on a grid."),
      formula("Equation/Density", "1", "The density, positive and independent of t."),
      text("Equation/Density by material", "a list of `material: formula`",
           "In place of Density, a formula for each material."),
      path("Equation/Density file", "In place of Density, a model on a grid."),
      formula("Equation/Quality", "",
              "The quality factor Q, at least 3. Without it the waves are not attenuated."),
      text("Equation/Quality by material", "a list of `material: formula`",
           "In place of Quality, a formula for each material."),
      path("Equation/Quality file", "In place of Quality, a model on a grid."),
      formula("Equation/Shear quality", "",
              "For `elastic`, Q of the S wave. If empty, the Quality file's column Qs, or else "
              "Quality."),
      text("Equation/Shear quality by material", "a list of `material: formula`",
           "In place of Shear quality, a formula for each material."),
      path("Equation/Shear quality file", "In place of Shear quality, a model on a grid."),
      list("Equation/Reference frequency", "", positive,
           "Where the given speeds hold under attenuation. Q is constant from a tenth of it to ten "
           "times it. If empty, the first source's."),
      choice("Equation/Physics", {"shear", "acoustic", "elastic"},
             "The equation is u_tt = div(w c² grad u)/w + f. For shear waves w is the density; for "
             "acoustic pressure it is 1/(density c²). With `elastic` it is u_tt = div σ/density + "
             "f for a vector u, whose formulas have semicolons between their components."),
      choice("Equation/Sampling", {"auto", "nodes", "average"},
             "Whether a medium that varies in a cell is read at the nodes, or averaged round each. "
             "`auto` averages gridded models, and formulas in cells where they jump, unless Step "
             "is given and Order is `auto`."),
      formula("Equation/Source", "0",
              "The force f. A product of a factor in space and one in time is the cheapest."),
      formula("Equation/Initial displacement", "0", "u at Start."),
      formula("Equation/Initial velocity", "0", "u_t at Start."),
      formula("Equation/Exact displacement", "", "The true u, if known, to measure the error."),
      formula("Equation/Exact velocity", "", "The true u_t, if known, to measure the error."),

      list("Model grid/Samples", "", whole(2, 1e9),
           "The samples of a binary model along x, y and z. Only raw floats need it."),
      list("Model grid/Origin", "0", any_number, "The place of a binary model's first sample."),
      list("Model grid/Spacing", "", any_number,
           "The distance between its samples along x, y and z, or one for all. A negative one runs "
           "downwards."),
      {"Model grid/Axes",
       "x, y, z",
       "Its axes, from the slowest to the fastest. For `.npy`, in the order of the array's "
       "indices.",
       Kind::text,
       {},
       {},
       "a list of x, y and z"},
      number("Model grid/Speed scale", "1", positive,
             "A factor for the speeds in any model file, such as 1000 for km/s."),
      number("Model grid/Density scale", "1", positive, "Likewise for the densities."),
      choice("Model grid/Outside", {"error", "extend"},
             "Whether a place outside a model's grid is an error, or takes the nearest value."),

      choice("Boundary/Default", {"dirichlet", "neumann", "absorbing"},
             "The condition on every boundary that is not listed below."),
      text("Boundary/Dirichlet", "a list of names or ids",
           "Names or ids, with commas between them, of boundaries where u is Dirichlet value."),
      text("Boundary/Neumann", "a list of names or ids",
           "Boundaries where the outward derivative of u is Neumann value."),
      text("Boundary/Absorbing", "a list of names or ids", "Boundaries that let waves leave."),
      text("Boundary/Impedance", "a list of `name: number`",
           "Walls that absorb in part, each with its impedance over the medium's: `floor: 20; 3: "
           "5`."),
      formula("Boundary/Dirichlet value", "0", "u on the Dirichlet boundaries."),
      formula(
          "Boundary/Neumann value", "0",
          "The outward derivative of u on the Neumann boundaries, or for `elastic` the traction."),
      number(
          "Boundary/Matched layer cells", "0", whole(0, limits::matched_layer_cells),
          "Cells of a perfectly matched layer (PML), which is added outside absorbing boundaries."),
      list("Boundary/Matched layer width", "", not_negative,
           "Its thickness: one for all sides, or for `xmin, xmax, ymin, …`. 0 makes its cells as "
           "thick as the base cells. So does an empty value, unless a solid's waves need more."),
      number("Boundary/Sponge width", "0", not_negative,
             "The thickness of a damping layer along the absorbing boundaries."),

      text("Sources/Positions", "a list of points",
           "Points, as `x, y; x, y`. Each adds Amplitude · wavelet(t − Delay) · δ to f."),
      choice("Sources/Wavelet", {"ricker", "formula", "file"},
             "The signal. Ricker's is (1 − 2at²) exp(−at²) with a = (π Frequency)²."),
      list("Sources/Frequency", "", positive,
           "The peak frequency of the Ricker wavelet: one for each source, or one for all."),
      list("Sources/Delay", "", any_number,
           "One for each source, or one for all. If empty, 1.2/Frequency, or 0 without a "
           "Frequency."),
      list("Sources/Amplitude", "1", any_number, "One for each source, or one for all."),
      text("Sources/Force", "a list of vectors",
           "For `elastic`, what multiplies the wavelet: `fx, fy; fx, fy`, one for each source or "
           "one for all. It is a force, not an acceleration."),
      text("Sources/Moment tensor", "a list of tensors",
           "Likewise `xx, yy, xy`, or in 3D `xx, yy, zz, xy, xz, yz`. It adds to a Force."),
      formula("Sources/Formula", "", "The wavelet in t, for `Wavelet = formula`."),
      path("Sources/File", "The wavelet as a table of time and value, for `Wavelet = file`."),
      number("Sources/Width", "0", not_negative,
             "If positive, δ becomes a Gaussian of unit mass with this standard deviation."),

      text("Receivers/Positions", "a list of points",
           "Points where u is recorded, as `x, y; x, y` or `name: x, y; name: x, y`."),
      path("Receivers/File",
           "More receivers: a table of points with optional names, or SPECFEM's STATIONS."),
      text("Receivers/Lines", "a list of `point : point : count`",
           "More receivers, spread evenly from one end to the other: `0, 0 : 900, 0 : 10`."),
      number("Receivers/Interval", "0", not_negative,
             "The time between samples, from Start on. 0 takes every step, or with Formats chooses "
             "one."),
      text("Receivers/Formats", "a list of npy, segy and wav",
           "The files that hold the traces besides `receivers.csv`."),
      choice("Receivers/Quantity", {"displacement", "velocity"},
             "Whether the traces hold u or u_t."),

      number("Discretization/Degree", "2", whole(1, 6), "The polynomial degree of the elements."),
      choice("Discretization/Initial data", {"auto", "interpolation", "ritz"},
             "Whether the initial values are interpolated or projected in the energy norm."),

      number("Time/Start", "0", any_number, "The time of the initial values."),
      number("Time/End", "1", any_number, "The final time. A resumed run may extend it."),
      number("Time/Step", "0", not_negative,
             "The coarse time step, shortened so that whole steps reach End. 0 chooses it. With "
             "`Order = auto`, a given step also turns the more accurate defaults off, as the "
             "overview shows."),
      number("Time/Courant number", "0.9", fraction,
             "The CFL number: the share of the stability limit that the step may use."),
      number("Time/Steps per period", "20", {4, 1e9},
             "The least number of automatic steps in the dominant period of a source's wavelet."),
      choice("Time/Order", {"auto", "2", "4"},
             "The order in time. `auto` is 4 if Step is 0, Degree is at least 2, and no form, "
             "bound or transfer is `published` or `staggered`."),
      choice("Time/Skip quiet cells", {"true", "false"},
             "Whether cells stay inactive until the wave reaches them."),

      choice("Local time stepping/Form", {"smooth", "published", "off"},
             "The variant of local time stepping. With `off`, all cells take the same step."),
      number("Local time stepping/Damping", "auto", {0, 1},
             "The stabilisation ν of the local steps. `auto` is the least that keeps fine cells "
             "from ringing."),
      choice("Local time stepping/Levels", {"stability", "size"},
             "Whether a cell's own stability limit or its size decides its time level."),
      number("Local time stepping/Size threshold", "0.75", fraction,
             "With `Levels = size`, the ratio θ of cell sizes below which a cell counts as fine."),

      choice("Mesh change/Strategy", {"prescribed", "tolerance", "traces"},
             "Whether the mesh follows Level, adapts to meet Tolerance, or is fixed and chosen so "
             "that the traces meet Tolerance."),
      formula("Mesh change/Level", "0",
              "Cells are split until their level reaches this value at their centre. With "
              "another Strategy than `prescribed` it is a minimum."),
      number("Mesh change/Points per wavelength", "0", {0, 1e6},
             "Cells are also split until they have so many nodes in the local wavelength of the "
             "sources' highest frequency. Near a source, a closer receiver's distance counts "
             "instead."),
      number("Mesh change/Levels at jumps", "0", level,
             "With Points per wavelength: so many levels more for cells in which a formula makes "
             "the medium jump."),
      number("Mesh change/Interval", "0", step_count,
             "Steps from one mesh change to the next. 0 chooses them."),
      choice("Mesh change/Transfer", {"elliptic", "synchronized", "staggered"},
             "How the solution is carried to a new mesh."),
      number("Mesh change/Tolerance", "0.01", fraction,
             "The error to aim for in the energy norm, as a share of the solution's largest such "
             "norm. With "
             "`Strategy = traces`, the largest misfit that any receiver may have."),
      number("Mesh change/Maximum level", "10", level, "The finest level that adaptation may use."),

      choice("Error estimation/Functional", {"residual", "reconstruction", "kelly", "off"},
             "The elliptic estimator of the error in space. With `off`, no estimate is computed."),
      choice("Error estimation/Bounds", {"sharp", "published", "both"},
             "Which error bounds or estimates are computed."),
      number("Error estimation/Stride", "0", step_count,
             "Steps from one evaluation of energy, errors and indicators to the next. 0 chooses "
             "them."),

      number("Error estimation/Companion", "0", whole(0, 2),
             "Measures the error by a reference solution, so many degrees higher. 0 runs none."),

      number("Output/Snapshots", "10", whole(0, 1'000'000),
             "How many VTU snapshots are spread over the run."),
      list("Output/Grid", "", whole(2, limits::map_points),
           "Samples along x, y and z of a regular grid, on which the peak, the RMS and the "
           "snapshots are saved as `.npy`."),

      number("Checkpoint/Interval", "0", step_count,
             "Steps from one checkpoint to the next. With 0, one is saved every ten minutes."),
  };
}

[[noreturn]] void refuse_key(const std::string &section, std::string_view name,
                             const std::string &place) {
  std::vector<std::string> here, everywhere;
  for (const Key &key : all_keys()) {
    everywhere.push_back(key.name());
    if (key.section() == section)
      here.push_back(key.name());
  }
  everywhere.insert(everywhere.begin(), here.begin(), here.end()); // These win a tie.
  const std::optional<std::string> nearest = near_name(name, everywhere);
  std::vector<std::string> candidates;
  for (const Key &key : all_keys())
    if (key.name() == nearest && key.section() == section) {
      candidates = {concat('"', key.full_name, '"')};
      break;
    } else if (key.name() == nearest) {
      candidates.push_back(concat('"', key.full_name, '"'));
    }
  const std::string where = section.empty() ? "outside the subsections" : "in " + section;
  throw InputError(concat(place, ": there is no key \"", excerpt(name), "\" ", where, ".",
                          nearest ? " Did you mean " + list_of_names(candidates) + "?" : "",
                          " The keys ", where, " are ", list_of_names(here, "and"), "."));
}

} // namespace

bool Interval::contains(double value) const {
  return (without_lowest ? value > lowest : value >= lowest) && value <= highest &&
         (!whole || value == std::floor(value));
}

std::string Interval::description() const {
  if (whole)
    return concat("a whole number from ", std::lround(lowest), " to ", std::lround(highest));
  if (lowest == -infinity)
    return "a number";
  return concat("a number ", without_lowest ? "above " : "of at least ", lowest,
                highest < infinity ? concat(" and at most ", highest) : "");
}

std::string Key::section() const {
  const std::size_t slash = full_name.find('/');
  return slash == std::string::npos ? "" : full_name.substr(0, slash);
}

std::string Key::name() const {
  return full_name.substr(full_name.find('/') + 1);
}

std::string Key::description_of_values() const {
  switch (kind) {
  case Kind::formula:
    return "a formula";
  case Kind::number:
    return (default_value == "auto" ? "auto or " : "") + interval.description();
  case Kind::choice:
    return list_of_names(choices);
  case Kind::path:
    return "a path";
  default:
    return form;
  }
}

const std::vector<Key> &all_keys() {
  static const std::vector<Key> keys = declare_keys();
  return keys;
}

const Key &find_key(std::string_view section, std::string_view name, const std::string &place) {
  static const auto by_name = [] {
    std::map<std::pair<std::string, std::string>, const Key *> keys;
    for (const Key &key : all_keys())
      keys[{normal_name(key.section()), normal_name(key.name())}] = &key;
    return keys;
  }();
  const auto found = by_name.find({normal_name(section), normal_name(name)});
  if (found == by_name.end())
    refuse_key(trimmed(section).empty() ? "" : find_section(section, place), trimmed(name), place);
  return *found->second;
}

std::string find_section(std::string_view section, const std::string &place) {
  static const auto sections = [] {
    std::vector<std::string> names;
    for (const Key &key : all_keys())
      if (!key.section().empty() && (names.empty() || names.back() != key.section()))
        names.push_back(key.section());
    return names;
  }();
  for (const std::string &name : sections)
    if (same_name(name, section))
      return name;
  throw InputError(concat(place, ": there is no subsection \"", excerpt(section), "\".",
                          suggestion(section, sections), " The subsections are ",
                          list_of_names(sections, "and"), "."));
}

} // namespace leapwave

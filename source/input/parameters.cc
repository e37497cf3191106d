#include <leapwave/input/parameters.h>

#include "parameter_file.h"
#include "setting_reader.h"

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/input/gridded_model.h>
#include <leapwave/input/limits.h>
#include <leapwave/input/receivers.h>
#include <leapwave/input/text_file.h>
#include <leapwave/input/wavelet.h>
#include <leapwave/input/words.h>

#include <algorithm>
#include <utility>

namespace leapwave {
namespace {

/// `key` does nothing while `selector` has its default. That is a slip, unless --set made it so.
void require_unused(SettingReader &in, const std::string &key, const std::string &selector,
                    const std::string &remedy) {
  if (!in.differs_from_default(key) || in.differs_from_default(selector))
    return;
  if (!in.is_override(selector))
    in.parameters.refuse(
        key, concat("this has no effect. Set ", selector, remedy, ", or remove this key."));
  in.reset(key);
}

/// The one of `keys` that is given, or else the first. One from --set replaces those in the file.
std::string given_alternative(SettingReader &in, const std::vector<std::string> &keys) {
  const bool overridden = std::ranges::any_of(
      keys, [&](const std::string &key) { return in.is_override(key) && !in.text(key).empty(); });
  const std::string *given = nullptr;
  for (const std::string &key : keys) {
    if (overridden && !in.is_override(key))
      in.reset(key);
    if (!in.differs_from_default(key) || in.text(key).empty())
      continue;
    if (given != nullptr)
      in.parameters.refuse(key, concat(*given, " is set too (",
                                       in.parameters.settings.at(*given).place, "). Keep one."));
    given = &key;
  }
  return given != nullptr ? *given : keys[0];
}

void read_box(SettingReader &in, Parameters::Geometry &box) {
  const int dimension = in.parameters.dimension;
  const auto lower = in.numbers("Geometry/Lower corner", dimension, "direction");
  const auto upper = in.numbers("Geometry/Upper corner", dimension, "direction");
  const auto cells = in.numbers("Geometry/Cells", dimension, "direction");
  for (int d = 0; d < dimension; ++d) {
    if (!(lower[d] < upper[d]) || !std::isfinite(upper[d] - lower[d]))
      in.parameters.refuse("Geometry/Upper corner",
                           concat("its ", "xyz"[d], " must be above that of Lower corner, ",
                                  coordinate_text(lower[d]), ", by a finite length."));
    box.lower[d] = lower[d];
    box.upper[d] = upper[d];
    box.cells[d] = std::lround(cells[d]);
  }
}

void read_geometry(SettingReader &in, Parameters::Geometry &geometry) {
  geometry.shape = in.choice<Shape>("Geometry/Shape");
  require_unused(in, "Geometry/File", "Geometry/Shape", " = file");
  require_unused(in, "Geometry/Generator", "Geometry/Shape", " = generator");
  if (geometry.shape == Shape::box) {
    read_box(in, geometry);
  } else if (geometry.shape == Shape::file) {
    geometry.file = in.file("Geometry/File", any_size);
  } else {
    geometry.generator = in.words("Geometry/Generator");
    geometry.generator_arguments = in.words("Geometry/Generator arguments");
    if (geometry.generator.empty())
      in.parameters.refuse("Geometry/Generator", "name a generator, such as hyper_ball.");
  }
  geometry.global_refinements = in.whole_number("Geometry/Global refinements");
}

Property read_property(SettingReader &in, const std::string &key) {
  const auto check = [](const Formula &formula) {
    if (formula.depends_on_time())
      throw InputError(formula.origin() + ": the medium cannot depend on t.");
    if (!formula.depends_on_space() && formula({}) <= 0)
      throw InputError(formula.origin() + ": the value must be positive.");
  };
  Property property;
  if (key.ends_with("by material"))
    property.by_material = in.formulas_by_name(key);
  else
    property.everywhere = in.formula(key, in.parameters.dimension);
  check(property.everywhere);
  for (const auto &material : property.by_material)
    check(material.second);
  return property;
}

void read_medium(SettingReader &in, Parameters::Equation &equation) {
  const std::string model_key = "Equation/Wave speed file";
  const std::string speed_key =
      given_alternative(in, {"Equation/Wave speed", "Equation/Wave speed by material", model_key});
  const std::string density_key =
      given_alternative(in, {"Equation/Density", "Equation/Density by material"});
  equation.density = read_property(in, density_key);
  if (speed_key != model_key) {
    equation.wave_speed = read_property(in, speed_key);
    return;
  }
  const GriddedModel model = read_gridded_model(
      in.file(model_key, limits::model_file_bytes), in.parameters.dimension, equation.physics,
      origin_of(in.parameters, model_key), in.parameters.warnings);
  equation.wave_speed.everywhere = model.speed;
  if (model.density && in.differs_from_default(density_key))
    in.parameters.refuse(density_key, "the Wave speed file has a column of density too. Keep one.");
  if (model.density)
    equation.density.everywhere = *model.density;
}

void read_equation(SettingReader &in, Parameters::Equation &equation) {
  const int dimension = in.parameters.dimension;
  equation.physics = in.choice<Physics>("Equation/Physics");
  equation.source = in.formula("Equation/Source", dimension);
  equation.initial_displacement = in.formula("Equation/Initial displacement", dimension);
  equation.initial_velocity = in.formula("Equation/Initial velocity", dimension);
  const auto if_given = [&](const std::string &key) {
    return in.text(key).empty() ? std::nullopt : std::optional(in.formula(key, dimension));
  };
  equation.exact_displacement = if_given("Equation/Exact displacement");
  equation.exact_velocity = if_given("Equation/Exact velocity");
}

void read_boundary(SettingReader &in, Parameters::Boundary &boundary) {
  boundary.fallback = in.choice<BoundaryKind>("Boundary/Default");
  boundary.dirichlet = in.names("Boundary/Dirichlet");
  boundary.neumann = in.names("Boundary/Neumann");
  boundary.absorbing = in.names("Boundary/Absorbing");
  boundary.dirichlet_value = in.formula("Boundary/Dirichlet value", in.parameters.dimension);
  boundary.sponge_width = in.number("Boundary/Sponge width");
}

/// For a key that the first release lacked. At its default it is no part of a checkpoint's
/// identity.
double newer_number(SettingReader &in, const std::string &key) {
  const double value = in.number(key);
  if (value == parse_number(default_settings().at(key).value))
    in.parameters.identity.erase(key);
  return value;
}

void read_time(SettingReader &in, Parameters::Time &time) {
  time.start = in.number("Time/Start");
  time.end = in.number("Time/End");
  time.step = in.number("Time/Step");
  time.courant_number = in.number("Time/Courant number");
  time.steps_per_period = newer_number(in, "Time/Steps per period");
  const double duration = time.end - time.start;
  if (!(duration > 0) || !std::isfinite(duration))
    in.parameters.refuse("Time/End",
                         concat("End must lie after Start, ", coordinate_text(time.start), "."));
  if (time.step > 0 && duration / time.step > limits::steps)
    in.parameters.refuse("Time/Step", concat("this makes ", duration / time.step,
                                             " steps, and the limit is ", limits::steps, "."));
}

void read_method(SettingReader &in, Parameters &parameters) {
  parameters.degree = in.whole_number("Discretization/Degree");
  parameters.initial_data = in.choice<InitialData>("Discretization/Initial data");

  Parameters::LocalSteps &local = parameters.local_steps;
  local.form = in.choice<Form>("Local time stepping/Form");
  local.damping = in.number_or_auto("Local time stepping/Damping");
  local.rule = in.choice<LevelRule>("Local time stepping/Levels");
  local.size_threshold = in.number("Local time stepping/Size threshold");

  Parameters::MeshChange &change = parameters.mesh_change;
  change.strategy = in.choice<Strategy>("Mesh change/Strategy");
  change.level = in.formula("Mesh change/Level", parameters.dimension);
  change.interval = in.whole_number("Mesh change/Interval");
  change.transfer = in.choice<TransferKind>("Mesh change/Transfer");
  change.tolerance = in.number("Mesh change/Tolerance");
  change.maximum_level = in.whole_number("Mesh change/Maximum level");
  change.points_per_wavelength = newer_number(in, "Mesh change/Points per wavelength");
  change.levels_at_jumps = static_cast<int>(newer_number(in, "Mesh change/Levels at jumps"));
  if (change.levels_at_jumps > 0 && change.points_per_wavelength == 0)
    parameters.refuse(
        "Mesh change/Levels at jumps",
        "this has no effect. Set Mesh change/Points per wavelength, or remove this key.");

  enum class Bounds { sharp, published, both };
  const auto bounds = in.choice<Bounds>("Error estimation/Bounds");
  parameters.estimation = {in.choice<FunctionalKind>("Error estimation/Functional"),
                           bounds != Bounds::published, bounds != Bounds::sharp,
                           in.whole_number("Error estimation/Stride"),
                           static_cast<int>(newer_number(in, "Error estimation/Companion"))};
}

/// The key that asks for a part of the paper's scheme, which exists at order 2 only; else null.
const char *key_that_needs_order_2(const Parameters &parameters) {
  if (parameters.local_steps.form == Form::published)
    return "Local time stepping/Form";
  if (parameters.estimation.published)
    return "Error estimation/Bounds";
  return parameters.mesh_change.transfer == TransferKind::staggered ? "Mesh change/Transfer"
                                                                    : nullptr;
}

/// A file that fixes its step and names no order may be older than both keys, and keeps its
/// numbers. For the same reason a checkpoint's identity holds neither key at what was then the only
/// choice.
void read_order_and_sampling(SettingReader &in, Parameters &parameters) {
  const std::string order_key = "Time/Order", sampling_key = "Equation/Sampling",
                    skip_key = "Time/Skip quiet cells";
  enum class Order { automatic, second, fourth };
  const auto given = in.choice<Order>(order_key);
  const char *obstacle = key_that_needs_order_2(parameters);
  if (given == Order::fourth && obstacle != nullptr)
    parameters.refuse(order_key,
                      concat(obstacle, " = ", in.text(obstacle),
                             " exists at order 2 only. Set Order = 2, or remove that key."));
  const bool has_fixed_step = parameters.time.step > 0;
  const bool suits_order_4 = !has_fixed_step && parameters.degree >= 2 && obstacle == nullptr;
  parameters.time.order =
      given == Order::fourth || (given == Order::automatic && suits_order_4) ? 4 : 2;
  parameters.identity.erase(order_key);
  if (parameters.time.order == 4)
    parameters.identity[order_key] = "4";

  Sampling &sampling = parameters.equation.sampling = in.choice<Sampling>(sampling_key);
  parameters.keeps_released_numbers = has_fixed_step && given == Order::automatic;
  if (sampling == Sampling::automatic && parameters.keeps_released_numbers)
    sampling = Sampling::nodes;
  if (sampling == Sampling::nodes)
    parameters.identity.erase(sampling_key);

  parameters.time.skips_quiet_cells = in.choice<int>(skip_key) == 0;
  parameters.identity.erase(skip_key);
}

enum class WaveletKind { ricker, formula, file };

/// The wavelet that all sources share, unless each has its own Ricker wavelet.
std::optional<Wavelet> read_wavelet(SettingReader &in, const std::vector<double> &delays) {
  const auto kind = in.choice<WaveletKind>("Sources/Wavelet");
  require_unused(in, "Sources/Formula", "Sources/Wavelet", " = formula");
  require_unused(in, "Sources/File", "Sources/Wavelet", " = file");
  if (kind == WaveletKind::file)
    return read_wavelet_table(in.file("Sources/File", limits::table_file_bytes),
                              in.parameters.warnings);
  if (kind == WaveletKind::formula) {
    const auto [earliest, latest] = std::ranges::minmax(delays);
    return sampled_wavelet(in.formula("Sources/Formula", 0), in.parameters.time.start - latest,
                           in.parameters.time.end - earliest);
  }
  if (in.text("Sources/Frequency").empty())
    in.parameters.refuse("Sources/Frequency", "a Ricker wavelet needs its peak frequency.");
  return std::nullopt;
}

void read_sources(SettingReader &in, Parameters &parameters) {
  const std::vector<Receiver> points = in.points("Sources/Positions");
  if (points.empty()) {
    for (const char *key : {"Sources/Frequency", "Sources/Formula", "Sources/File"})
      require_unused(in, key, "Sources/Positions", "");
    if (parameters.mesh_change.points_per_wavelength > 0)
      parameters.refuse(
          "Mesh change/Points per wavelength",
          "this needs a wavelet's frequency. Give Sources/Positions, or remove this key.");
    return;
  }
  const auto each = [&](const std::string &key) {
    return in.numbers(key, points.size(), "source");
  };
  std::vector<double> frequencies, delays(points.size());
  if (!in.text("Sources/Frequency").empty())
    frequencies = each("Sources/Frequency");
  if (!in.text("Sources/Delay").empty())
    delays = each("Sources/Delay");
  else
    std::ranges::transform(frequencies, delays.begin(), [](double f) { return 1.2 / f; });
  const std::vector<double> amplitudes = each("Sources/Amplitude");
  parameters.source_width = in.number("Sources/Width");

  const std::optional<Wavelet> shared = read_wavelet(in, delays);
  for (std::size_t i = 0; i < points.size(); ++i)
    parameters.sources.push_back(make_source(points[i].position,
                                             shared ? *shared : ricker_wavelet(frequencies[i]),
                                             amplitudes[i], delays[i]));
  judge_onsets(parameters, shared ? nullptr : &delays);

  // All sources have one shape, so it is enough to look at the one that is furthest on.
  const auto progress = [&](std::size_t i) {
    return (parameters.time.start - delays[i]) * (shared ? 1 : frequencies[i]);
  };
  std::optional<std::size_t> first;
  for (std::size_t i = 0; i < points.size(); ++i)
    if (amplitudes[i] != 0 && (!first || progress(i) > progress(*first)))
      first = i;
  if (first)
    warn_if_under_way(parameters, *first, shared ? *shared : ricker_wavelet(frequencies[*first]),
                      delays[*first]);
}

void read_receivers(SettingReader &in, std::vector<Receiver> &receivers) {
  std::string key = "Receivers/Positions";
  receivers = in.points(key);
  if (!in.text("Receivers/File").empty()) {
    key = "Receivers/File";
    std::ranges::move(read_receiver_table(in.file(key, limits::table_file_bytes),
                                          in.parameters.dimension, in.parameters.warnings),
                      std::back_inserter(receivers));
  }
  name_receivers(receivers, origin_of(in.parameters, key));
}

/// A resumed run may change these.
void drop_passing_keys(Parameters &parameters) {
  for (const char *key : {"Time/End", "Output/Snapshots", "Checkpoint/Interval"})
    parameters.identity.erase(key);
}

void read_run(SettingReader &in, Parameters &parameters) {
  parameters.output_directory = in.text("Output directory");
  parameters.n_snapshots = in.whole_number("Output/Snapshots");
  parameters.checkpoint_interval = in.whole_number("Checkpoint/Interval");
  read_time(in, parameters.time);
  read_method(in, parameters);
  read_order_and_sampling(in, parameters);
}

Parameters interpret(Settings settings, const std::vector<std::string> &overrides) {
  for (const std::string &assignment : overrides)
    apply_override(settings, assignment);
  Parameters parameters;
  parameters.settings = std::move(settings);
  SettingReader in(parameters);
  parameters.dimension = in.whole_number("Dimension");
  read_run(in, parameters);
  read_equation(in, parameters.equation);
  read_boundary(in, parameters.boundary);
  // What may read a large file comes last, so that a slip elsewhere is named at once.
  read_geometry(in, parameters.geometry);
  read_sources(in, parameters);
  read_receivers(in, parameters.receivers);
  read_medium(in, parameters.equation);
  drop_passing_keys(parameters);
  return parameters;
}

} // namespace

void Parameters::refuse(const std::string &key, const std::string &problem) const {
  throw InputError(origin_of(*this, key) + ": " + problem);
}

Parameters read_parameters(const std::filesystem::path &file,
                           const std::vector<std::string> &overrides) {
  Settings settings = default_settings();
  std::vector<std::string> warnings;
  apply_file(settings, file, warnings);
  Parameters parameters = interpret(std::move(settings), overrides);
  parameters.warnings.insert(parameters.warnings.begin(), warnings.begin(), warnings.end());
  if (std::ranges::all_of(parameters.settings, [](const auto &entry) {
        return entry.second.place == default_place || entry.first == "Output directory";
      }))
    throw InputError(file.string() + " sets no parameter. Start from leapwave --print-parameters.");
  if (parameters.output_directory.empty()) {
    parameters.output_directory = std::filesystem::absolute("output" / file.stem());
    parameters.settings["Output directory"].value = parameters.output_directory.string();
  }
  return parameters;
}

Parameters with_resolution(Parameters parameters, const std::vector<std::string> &overrides) {
  // A program may have put a function in its place.
  const std::string level_key = "Mesh change/Level";
  const Formula level = parameters.mesh_change.level;
  const Setting level_setting = std::exchange(parameters.settings[level_key], {"0", default_place});
  const std::string level_identity = parameters.identity[level_key];

  parameters.settings["Output directory"].value = parameters.output_directory.string();
  const std::string cells = parameters.settings["Geometry/Cells"].value;
  for (const std::string &assignment : overrides)
    apply_override(parameters.settings, assignment);
  SettingReader in(parameters);
  read_run(in, parameters);
  if (in.text("Geometry/Cells") != cells)
    read_box(in, parameters.geometry);
  drop_passing_keys(parameters);

  parameters.mesh_change.level = level;
  parameters.settings[level_key] = level_setting;
  parameters.identity[level_key] = level_identity;
  return parameters;
}

Parameters default_parameters(const std::vector<std::string> &overrides) {
  Parameters parameters = interpret(default_settings(), overrides);
  // The setting stays empty, so that a printed file writes to a folder of its own name.
  if (parameters.output_directory.empty())
    parameters.output_directory = std::filesystem::absolute("output/default");
  return parameters;
}

} // namespace leapwave

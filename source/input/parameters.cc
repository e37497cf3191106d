#include <leapwave/input/parameters.h>

#include "parameter_file.h"
#include "sections.h"

#include <leapwave/base/format.h>

#include <leapwave/input/unused_keys.h>
#include <leapwave/problem/limits.h>

#include <leapwave/base/words.h>
#include <leapwave/input/automatic_choices.h>
#include <leapwave/input/text_file.h>
#include <leapwave/input/wavelet.h>

#include <algorithm>

namespace leapwave {
namespace {

void read_box(SettingReader &in, GeometrySettings &box) {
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

void read_geometry(SettingReader &in, GeometrySettings &geometry) {
  geometry.shape = in.choice<Shape>("Geometry/Shape");
  in.require_unused("Geometry/File", "Geometry/Shape", " = file");
  in.require_unused("Geometry/Generator", "Geometry/Shape", " = generator");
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

void read_equation(SettingReader &in, Shot &shot) {
  in.parameters.medium.physics = in.choice<PhysicsKind>("Equation/Physics");
  check_physics(in);
  shot.source = in.field("Equation/Source");
  shot.initial_displacement = in.field("Equation/Initial displacement");
  shot.initial_velocity = in.field("Equation/Initial velocity");
  const auto if_given = [&](const std::string &key) {
    return in.text(key).empty() ? std::nullopt : std::optional(in.field(key));
  };
  shot.exact_displacement = if_given("Equation/Exact displacement");
  shot.exact_velocity = if_given("Equation/Exact velocity");
}

/// The first release lacked this key, so its default is no part of a checkpoint's identity.
double newer_number(SettingReader &in, const std::string &key) {
  const double value = in.number(key);
  if (value == parse_number(default_settings().at(key).value))
    in.parameters.identity.erase(key);
  return value;
}

void read_impedances(SettingReader &in, BoundarySettings &boundary) {
  const std::string key = "Boundary/Impedance";
  if (in.text(key).empty())
    return;
  for (const auto &[name, value] : in.formulas_by_name(key, "boundary")) {
    if (value.depends_on_space() || value.depends_on_time() || !(value({}) > 0))
      throw InputError(value.origin() + ": an impedance must be a positive number.");
    boundary.impedances.emplace_back(name, value({}));
  }
}

void read_boundary(SettingReader &in, BoundarySettings &boundary) {
  boundary.fallback = in.choice<BoundaryKind>("Boundary/Default");
  boundary.dirichlet = in.names("Boundary/Dirichlet");
  boundary.neumann = in.names("Boundary/Neumann");
  boundary.absorbing = in.names("Boundary/Absorbing");
  read_impedances(in, boundary);
  boundary.dirichlet_value = in.field("Boundary/Dirichlet value");
  if (in.differs_from_default("Boundary/Neumann value"))
    boundary.neumann_value = in.field("Boundary/Neumann value");
  boundary.sponge_width = in.number("Boundary/Sponge width");
  boundary.matched_layer_cells = static_cast<int>(newer_number(in, "Boundary/Matched layer cells"));
  if (boundary.matched_layer_cells > 0 && boundary.sponge_width > 0)
    in.parameters.refuse(
        "Boundary/Sponge width",
        "Boundary/Matched layer cells is set too, and takes the place of a sponge. Keep one.");
}

void read_time(SettingReader &in, TimeSettings &time) {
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
  parameters.initial_data.rule = in.choice<InitialData>("Discretization/Initial data");

  LocalStepSettings &local = parameters.local_steps;
  local.form = in.choice<Form>("Local time stepping/Form");
  local.damping = in.number_or_auto("Local time stepping/Damping");
  local.rule = in.choice<LevelRule>("Local time stepping/Levels");
  local.size_threshold = in.number("Local time stepping/Size threshold");

  MeshChangeSettings &change = parameters.mesh_change;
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

enum class WaveletKind { ricker, formula, file };

std::optional<Wavelet> read_wavelet(SettingReader &in, const std::vector<double> &delays) {
  const auto kind = in.choice<WaveletKind>("Sources/Wavelet");
  in.require_unused("Sources/Formula", "Sources/Wavelet", " = formula");
  in.require_unused("Sources/File", "Sources/Wavelet", " = file");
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
    for (const char *key : {"Sources/Frequency", "Sources/Formula", "Sources/File", "Sources/Force",
                            "Sources/Moment tensor"})
      in.require_unused(key, "Sources/Positions", "");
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
  parameters.shot.source_width = in.number("Sources/Width");

  const std::optional<Wavelet> shared = read_wavelet(in, delays);
  for (std::size_t i = 0; i < points.size(); ++i)
    parameters.shot.sources.push_back(make_source(points[i].position,
                                                  shared ? *shared : ricker_wavelet(frequencies[i]),
                                                  amplitudes[i], delays[i]));
  judge_onsets(parameters, shared ? nullptr : &delays);
  read_mechanisms(in);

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

/// The paper's form and bound do not cover memory variables.
void refuse_clashes_with_memory(const Parameters &parameters) {
  const bool attenuates = parameters.medium.quality.has_value();
  if (!attenuates && parameters.boundary.matched_layer_cells == 0)
    return;
  const char *culprit = attenuates ? "Equation/Quality" : "Boundary/Matched layer cells";
  if (parameters.local_steps.form == Form::published)
    parameters.refuse("Local time stepping/Form", concat("the published form does not work with ",
                                                         culprit, ". Choose smooth."));
  if (parameters.estimation.published)
    parameters.refuse("Error estimation/Bounds", concat("the published bound does not work with ",
                                                        culprit, ". Choose sharp."));
  if (attenuates && !parameters.boundary.neumann_value.is_zero())
    parameters.refuse("Boundary/Neumann value", "this does not work with Equation/Quality. Drive "
                                                "the wave by a source or a Dirichlet value.");
}

/// A resumed run may change these.
void drop_resumable_keys(Parameters &parameters) {
  for (const char *key : {"Time/End", "Output/Snapshots", "Checkpoint/Interval"})
    parameters.identity.erase(key);
}

void read_run(SettingReader &in, Parameters &parameters) {
  parameters.output_directory = in.text("Output directory");
  parameters.n_snapshots = in.whole_number("Output/Snapshots");
  parameters.checkpoint_interval = in.whole_number("Checkpoint/Interval");
  read_time(in, parameters.time);
  read_method(in, parameters);
  settle_automatic_choices(in);
  const std::string skip_key = "Time/Skip quiet cells";
  parameters.time.skips_quiet_cells = in.choice<int>(skip_key) == 0;
  parameters.identity.erase(skip_key);
}

Parameters interpret(Settings settings, const std::vector<std::string> &overrides) {
  const bool is_written_by_a_run = are_written_by_a_run(settings);
  for (const std::string &assignment : overrides)
    apply_override(settings, assignment);
  Parameters parameters;
  parameters.settings = std::move(settings);
  SettingReader in(parameters);
  parameters.dimension = in.whole_number("Dimension");
  read_run(in, parameters);
  read_equation(in, parameters.shot);
  read_boundary(in, parameters.boundary);
  read_layer_widths(in);
  // What may read a large file comes last, so that a slip elsewhere is named at once.
  read_geometry(in, parameters.geometry);
  read_sources(in, parameters);
  read_receivers(in);
  read_grid(in);
  read_medium(in);
  refuse_clashes_with_memory(parameters);
  warn_of_unused_keys(parameters, is_written_by_a_run);
  drop_resumable_keys(parameters);
  parameters.note_origins();
  return parameters;
}

} // namespace

void Parameters::refuse(const std::string &key, const std::string &problem) const {
  throw InputError(origin_of(*this, key) + ": " + problem);
}

void Parameters::note_origins() {
  KeyOrigins::Texts texts;
  for (const auto &[key, setting] : settings)
    texts[key] = origin_of(*this, key);
  keys = KeyOrigins(std::move(texts));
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

Parameters with_overrides(Parameters parameters, const std::vector<std::string> &overrides) {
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
  drop_resumable_keys(parameters);

  parameters.mesh_change.level = level;
  parameters.settings[level_key] = level_setting;
  parameters.identity[level_key] = level_identity;
  parameters.note_origins();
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

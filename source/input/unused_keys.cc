#include <leapwave/input/unused_keys.h>

#include "parameter_file.h"
#include "setting_reader.h"

#include <leapwave/base/format.h>
#include <leapwave/base/names.h>

#include <algorithm>

namespace leapwave {
namespace {

/// In some states of the parameters, these keys do nothing.
struct Rule {
  std::vector<std::string> keys;
  /// These keys bring the state about.
  std::vector<std::string> selectors;
  bool (*holds)(const Parameters &);
  /// Completes "this has no effect, as …".
  const char *reason;
};

bool is_set_to(const Parameters &p, const std::string &key, std::string_view value) {
  return same_name(p.settings.at(key).value, value);
}

bool has_uniform_materials(const Parameters &p) {
  const auto is_uniform = [](const std::optional<Property> &property) {
    const auto varies = [](const auto &material) { return material.second.depends_on_space(); };
    return !property || (!property->everywhere.depends_on_space() &&
                         std::ranges::none_of(property->by_material, varies));
  };
  const MediumSettings &e = p.medium;
  return is_uniform(e.wave_speed) && is_uniform(e.density) && is_uniform(e.quality) &&
         is_uniform(e.shear_speed) && is_uniform(e.shear_quality);
}

bool has_fixed_mesh(const Parameters &p) {
  return p.mesh_change.strategy != Strategy::tolerance && !p.mesh_change.level.depends_on_time();
}

/// A published bound or a staggered transfer then lowers the order, even where it is not used.
bool chooses_order(const Parameters &p) {
  return is_set_to(p, "Time/Order", "auto") && p.time.step == 0 && p.degree >= 2;
}

/// A study gives each run after the first a Step, which stems from the automatic one.
bool is_run_of_a_study(const Parameters &p) {
  return p.settings.at("Time/Step").place == override_place &&
         p.output_directory.filename().string().starts_with("run-");
}

/// Keys that are refused when they have no effect are not listed. A key's first rule that holds
/// counts.
const std::vector<Rule> &rules() {
  using P = const Parameters &;
  const char *const shape = "Geometry/Shape", *const positions = "Sources/Positions",
                    *const wavelet = "Sources/Wavelet", *const form = "Local time stepping/Form",
                    *const strategy = "Mesh change/Strategy", *const level = "Mesh change/Level",
                    *const step = "Time/Step", *const steps = "Time/Steps per period";
  const char *const fixed_mesh = "the mesh never changes. That needs Strategy = tolerance, or a "
                                 "Level that depends on t";
  static const std::vector<Rule> all{
      {{"Geometry/Lower corner", "Geometry/Upper corner", "Geometry/Cells"},
       {shape},
       [](P p) { return p.geometry.shape != Shape::box; },
       "it is for Geometry/Shape = box"},
      {{"Geometry/Generator", "Geometry/Generator arguments"},
       {shape},
       [](P p) { return p.geometry.shape != Shape::generator; },
       "it is for Geometry/Shape = generator"},
      {{"Geometry/File"},
       {shape},
       [](P p) { return p.geometry.shape != Shape::file; },
       "it is for Geometry/Shape = file"},
      {{"Equation/Sampling"},
       {"Equation/Wave speed", "Equation/Shear speed", "Equation/Density", "Equation/Quality"},
       has_uniform_materials,
       "the medium does not vary within any cell"},
      {{"Model grid/Outside"},
       {"Equation/Wave speed", "Equation/Shear speed", "Equation/Density", "Equation/Quality",
        "Equation/Wave speed file", "Equation/Density file", "Equation/Quality file"},
       [](P p) { return p.model_notes.empty(); },
       "no model is read from a file"},
      {{wavelet, "Sources/Delay", "Sources/Amplitude", "Sources/Width", steps},
       {positions},
       [](P p) { return p.shot.sources.empty(); },
       "it is for the sources of Sources/Positions, and there are none"},
      {{"Sources/Formula"},
       {wavelet},
       [](P p) { return !is_set_to(p, "Sources/Wavelet", "formula"); },
       "it is for Sources/Wavelet = formula"},
      {{"Sources/File"},
       {wavelet},
       [](P p) { return !is_set_to(p, "Sources/Wavelet", "file"); },
       "it is for Sources/Wavelet = file"},
      {{"Sources/Frequency"},
       {wavelet, "Sources/Delay"},
       [](P p) {
         return !is_set_to(p, "Sources/Wavelet", "ricker") && !is_set_to(p, "Sources/Delay", "") &&
                !(p.medium.quality && is_set_to(p, "Equation/Reference frequency", ""));
       },
       "the wavelet is not Ricker's, and Sources/Delay is given"},
      {{"Discretization/Initial data"},
       {"Equation/Initial displacement", "Equation/Initial velocity"},
       [](P p) {
         return !p.shot.initial_displacement.depends_on_space() &&
                !p.shot.initial_velocity.depends_on_space();
       },
       "neither Initial displacement nor Initial velocity varies in space"},
      {{steps},
       {strategy},
       [](P p) { return p.mesh_change.strategy == Strategy::traces; },
       "Strategy = traces chooses it"},
      {{steps},
       {step},
       [](P p) { return p.time.step > 0 && !is_run_of_a_study(p); },
       "it is for the automatic step, and Time/Step is given"},
      {{"Time/Courant number"},
       {step, form, strategy},
       [](P p) {
         return p.time.step > 0 && p.local_steps.form == Form::off &&
                p.mesh_change.strategy == Strategy::prescribed && !is_run_of_a_study(p);
       },
       "Time/Step is given and there are no local steps"},
      {{"Local time stepping/Damping", "Local time stepping/Levels",
        "Local time stepping/Size threshold"},
       {form},
       [](P p) { return p.local_steps.form == Form::off; },
       "Local time stepping/Form is off"},
      {{"Local time stepping/Size threshold"},
       {"Local time stepping/Levels"},
       [](P p) { return p.local_steps.rule != LevelRule::size; },
       "it is for Local time stepping/Levels = size"},
      {{"Mesh change/Interval"}, {strategy, level}, has_fixed_mesh, fixed_mesh},
      {{"Mesh change/Transfer"},
       {strategy, level},
       [](P p) {
         return has_fixed_mesh(p) &&
                !(p.mesh_change.transfer == TransferKind::staggered && chooses_order(p));
       },
       fixed_mesh},
      {{"Mesh change/Tolerance"},
       {strategy},
       [](P p) { return p.mesh_change.strategy == Strategy::prescribed; },
       "it is for Mesh change/Strategy = tolerance or traces"},
      {{"Mesh change/Maximum level"},
       {strategy, level, "Mesh change/Points per wavelength"},
       [](P p) {
         return p.mesh_change.strategy == Strategy::prescribed &&
                p.mesh_change.points_per_wavelength == 0;
       },
       "it limits only Points per wavelength and Strategy = tolerance or traces, and not Level"},
      {{"Error estimation/Bounds"},
       {"Error estimation/Functional"},
       [](P p) { return p.estimation.functional == FunctionalKind::off && !chooses_order(p); },
       "Error estimation/Functional is off"}};
  return all;
}

std::string warning_for(const Parameters &parameters, const std::string &key, const Rule &rule) {
  return concat(origin_of(parameters, key), ": this has no effect, as ", rule.reason,
                ". Change that, or remove this key.");
}

} // namespace

bool are_written_by_a_run(const Settings &settings) {
  // A run lists all keys that its release has.
  const auto n_listed = std::ranges::count_if(
      settings, [](const auto &entry) { return entry.second.place != default_place; });
  const std::string &place = settings.at("Dimension").place;
  const std::filesystem::path file = place.substr(0, place.rfind(':'));
  // So does --print-parameters, but it names no directory and leaves no results.
  std::error_code ignored;
  return 2 * n_listed > std::ssize(settings) && file.filename() == "parameters.prm" &&
         (!settings.at("Output directory").value.empty() ||
          exists(file.parent_path() / "summary.json", ignored));
}

void warn_of_unused_keys(Parameters &parameters, bool is_written_by_a_run) {
  SettingReader in(parameters);
  const auto is_override = [&](const std::string &key) { return in.is_override(key); };
  std::vector<std::string> judged;
  for (const Rule &rule : rules())
    for (const std::string &key : rule.keys) {
      if (!in.differs_from_default(key) || std::ranges::count(judged, key) > 0 ||
          !rule.holds(parameters))
        continue;
      judged.push_back(key);
      // A checkpoint compares such a key, so the run's parameters.prm has to keep it. Sampling
      // counts by its absence too.
      const bool is_kept = parameters.identity.contains(key) || key == "Equation/Sampling";
      const bool is_excused =
          !is_override(key) &&
          (std::ranges::any_of(rule.selectors, is_override) || (is_written_by_a_run && is_kept));
      if (!is_excused)
        parameters.warnings.push_back(warning_for(parameters, key, rule));
      else if (!is_kept)
        in.reset(key);
    }
}

void withdraw_unused_key_warnings(Parameters &parameters, const std::string &key) {
  for (const Rule &rule : rules())
    if (std::ranges::count(rule.selectors, key) > 0)
      for (const std::string &unused : rule.keys)
        std::erase(parameters.warnings, warning_for(parameters, unused, rule));
}

} // namespace leapwave

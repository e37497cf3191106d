#include "model_units.h"
#include "sections.h"

#include <leapwave/base/format.h>
#include <leapwave/base/names.h>
#include <leapwave/base/words.h>
#include <leapwave/input/gridded_model.h>
#include <leapwave/input/text_file.h>
#include <leapwave/problem/limits.h>

namespace leapwave {
namespace {

/// In fewer than three dimensions, z may stand for the last direction, or else is passed over.
std::array<int, 3> read_axes(SettingReader &in) {
  const std::string key = "Model grid/Axes";
  const int dimension = in.parameters.dimension;
  std::string letters = normal_name(in.words(key));
  std::erase_if(letters, [](char c) { return c == ',' || c == ' ' || c == ';'; });
  if (dimension == 2 && letters.size() == 2)
    std::ranges::replace(letters, 'z', 'y');
  std::array axes{0, 1, 2};
  const std::string all = std::string("xyz").substr(0, letters.size());
  if (std::ssize(letters) < dimension || !std::ranges::is_permutation(letters, all))
    in.parameters.refuse(key, concat("name each direction once, as in \"",
                                     std::array{"x", "y, x", "z, y, x"}[dimension - 1], "\"."));
  for (int axis = 0; const char letter : letters)
    if (letter - 'x' < dimension)
      axes[axis++] = letter - 'x';
  return axes;
}

/// A key at its default is no part of a checkpoint's identity, as the first release lacked it.
ModelGrid read_model_grid(SettingReader &in) {
  const auto is_given = [&](const std::string &key) { return in.differs_from_default(key); };
  const auto point = [&](const std::string &key) {
    Point values{};
    if (is_given(key))
      std::ranges::copy(in.numbers(key, in.parameters.dimension, "direction"), values.begin());
    return values;
  };
  const auto scale = [&](const std::string &key) { return is_given(key) ? in.number(key) : 1; };
  ModelGrid grid;
  std::ranges::transform(point("Model grid/Samples"), grid.samples.begin(),
                         [](double count) { return std::lround(count); });
  grid.origin = point("Model grid/Origin");
  grid.spacing = point("Model grid/Spacing");
  if (is_given("Model grid/Spacing") &&
      std::count(grid.spacing.begin(), grid.spacing.begin() + in.parameters.dimension, 0) > 0)
    in.parameters.refuse("Model grid/Spacing",
                         "a spacing cannot be 0. Give the distance between samples.");
  if (is_given("Model grid/Axes"))
    grid.axes = read_axes(in);
  grid.speed_scale = scale("Model grid/Speed scale");
  grid.density_scale = scale("Model grid/Density scale");
  grid.extends = is_given("Model grid/Outside") && in.choice<int>("Model grid/Outside") == 1;
  return grid;
}

Property read_formulas(SettingReader &in, const std::string &key) {
  const auto check = [&](const Formula &formula) {
    if (formula.depends_on_time())
      throw InputError(formula.origin() + ": the medium cannot depend on t.");
    if (key.starts_with("Equation/Shear speed") && formula.is_zero())
      throw InputError(formula.origin() + ": the value is 0. " + no_fluids);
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

class MediumReader {
public:
  explicit MediumReader(SettingReader &in)
      : in(in), parameters(in.parameters), grid(read_model_grid(in)) {}

  void read() {
    MediumSettings &medium = parameters.medium;
    const std::string speed_key = key_of("Equation/Wave speed"),
                      density_key = key_of("Equation/Density"),
                      quality_key = key_of("Equation/Quality");
    attenuates = !in.text(quality_key).empty();
    read_reference_frequency();
    medium.density = property(density_key, ModelQuantity::density);
    if (attenuates)
      medium.quality = property(quality_key, ModelQuantity::quality);
    medium.wave_speed = property(speed_key, ModelQuantity::speed);
    if (parameters.is_elastic())
      read_shear(speed_key, quality_key);
    if (density_beside_speed && in.differs_from_default(density_key))
      parameters.refuse(density_key, concat("the ", speed_key.ends_with("file") ? "Wave" : "Shear",
                                            " speed file has a column of density too. Keep one."));
    if (density_beside_speed)
      medium.density.everywhere = *density_beside_speed;
    if (binary_density)
      warn_of_density_unit(parameters, *binary_density, greatest_speed,
                           origin_of(parameters, density_key));

    if (!has_binary_model)
      for (const char *key : {"Samples", "Origin", "Spacing", "Axes"})
        refuse_if_unused(key, "a model of raw floats, .npy or SEG-Y");
    if (!has_speed_file)
      refuse_if_unused("Speed scale", "Equation/Wave speed file");
    if (!density_key.ends_with("file") && !density_beside_speed)
      refuse_if_unused("Density scale", "densities from a file");
  }

private:
  std::string key_of(const std::string &stem) {
    const std::vector keys{stem, stem + " by material", stem + " file"};
    is_overridden |=
        std::ranges::any_of(keys, [&](const std::string &key) { return in.is_override(key); });
    return in.given_alternative(keys);
  }

  void read_shear(const std::string &speed_key, const std::string &quality_key) {
    MediumSettings &medium = parameters.medium;
    const std::string of_speed = key_of("Equation/Shear speed"),
                      of_quality = key_of("Equation/Shear quality");
    medium.shear_speed =
        shear_property(of_speed, speed_key, ModelQuantity::shear_speed, speed_of_shear);
    if (!medium.shear_speed)
      parameters.refuse(of_speed, "Physics = elastic needs the speed of the S wave. Give it here, "
                                  "or as a column vs of the Wave speed file.");
    if (attenuates)
      medium.shear_quality =
          shear_property(of_quality, quality_key, ModelQuantity::shear_quality, quality_of_shear)
              .value_or(*medium.quality);
    else if (!in.text(of_quality).empty() &&
             (in.is_override(of_quality) || !in.is_override(quality_key)))
      parameters.refuse(of_quality,
                        "attenuation needs Q of the P wave too. Give Equation/Quality.");
    else
      in.reset(of_quality);
  }

  /// `beside` is what the file of the P wave's key holds for the S wave.
  std::optional<Property> shear_property(const std::string &key, const std::string &p_key,
                                         ModelQuantity quantity,
                                         const std::optional<Formula> &beside) {
    if (beside && !in.text(key).empty() && in.text(key) != in.text(p_key))
      parameters.refuse(key, concat(p_key, " has a column for the S wave too. Keep one."));
    if (beside)
      return Property{*beside, {}};
    return in.text(key).empty() ? std::nullopt : std::optional(property(key, quantity));
  }

  /// The key is reset instead if --set has removed the file that it was for.
  void refuse_if_unused(const std::string &name, const std::string &user) {
    const std::string key = "Model grid/" + name;
    if (!in.differs_from_default(key))
      return;
    if (!is_overridden || in.is_override(key))
      parameters.refuse(key, concat("this has no effect, as it is for ", user, ". Remove it."));
    in.reset(key);
    parameters.identity.erase(key);
  }

  void read_reference_frequency() {
    const std::string key = "Equation/Reference frequency";
    double &frequency = parameters.medium.reference_frequency;
    if (!attenuates)
      return in.require_unused(key, "Equation/Quality", "");
    if (!in.text(key).empty()) {
      frequency = in.number(key);
    } else if (!parameters.shot.sources.empty()) {
      const std::string given = "Sources/Frequency";
      frequency = in.text(given).empty()
                      ? parameters.shot.sources[0].dominant_frequency
                      : in.numbers(given, parameters.shot.sources.size(), "source")[0];
      // A formula's dominant frequency changes with End, and the medium must not.
      parameters.identity[key] = number_text(frequency);
    }
    if (!(frequency > 0))
      parameters.refuse(key, "attenuation needs the frequency at which the speeds hold, and no "
                             "source has one. Give it here.");
  }

  Property property(const std::string &key, ModelQuantity quantity) {
    if (!key.ends_with("file"))
      return read_formulas(in, key);
    const std::string origin = origin_of(parameters, key);
    // Only a table is read whole, and without a spacing it must be one.
    const std::filesystem::path file =
        in.file(key, grid.spacing[0] == 0 ? limits::model_file_bytes : any_size);
    const GriddedModel model = read_gridded_model(
        file, {parameters.dimension, parameters.medium.physics, origin, quantity, grid, attenuates},
        parameters.warnings);
    parameters.model_notes.push_back(file.filename().string() + ": " + model.description);
    has_binary_model |= model.is_binary;
    has_speed_file |= is_speed(quantity);
    if (model.density && !density_beside_speed)
      density_beside_speed = model.density;
    if (model.of_shear)
      (is_speed(quantity) ? speed_of_shear : quality_of_shear) = model.of_shear;
    if (is_speed(quantity) && model.is_binary)
      warn_of_speed_unit(parameters, model, origin);
    if (is_speed(quantity))
      greatest_speed = std::max(greatest_speed, model.greatest);
    if (quantity == ModelQuantity::density && model.is_binary)
      binary_density = model;
    if (is_quality(quantity) && model.least < limits::least_quality)
      parameters.refuse(key, concat("Q runs from ", model.least, " to ", model.greatest,
                                    ", and must be at least ", limits::least_quality,
                                    ". Check that the file holds Q, and not 1/Q."));
    if (model.is_binary && parameters.geometry.shape == Shape::box)
      if (const std::string hint =
              model.axes_hint({parameters.geometry.lower, parameters.geometry.upper});
          !hint.empty())
        parameters.warnings.push_back(concat(origin, ": the model does not cover the box. ", hint));
    return {model.values, {}};
  }

  SettingReader &in;
  Parameters &parameters;
  const ModelGrid grid;
  bool attenuates = false, has_binary_model = false, has_speed_file = false, is_overridden = false;
  std::optional<Formula> density_beside_speed, speed_of_shear, quality_of_shear;
  std::optional<GriddedModel> binary_density;
  double greatest_speed = 0;
};

} // namespace

void read_medium(SettingReader &in) {
  MediumReader(in).read();
}

} // namespace leapwave

#include "model_units.h"

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>

#include <algorithm>
#include <cmath>

namespace leapwave {
namespace {

/// Speeds lie below the first in km/s, and above the second in m/s.
constexpr double most_in_kilometres = 15, least_in_metres = 100;

/// Samples the box's diagonal, which passes through every layer.
double greatest_value(const Formula &formula, const Box &box) {
  constexpr int n_intervals = 16;
  double greatest = 0;
  for (int i = 0; i <= n_intervals; ++i) {
    Point point{};
    for (std::size_t d = 0; d < point.size(); ++d)
      point[d] = std::lerp(box.lower[d], box.upper[d], 1. * i / n_intervals);
    try {
      greatest = std::max(greatest, formula(point));
    } catch (const InputError &) {
      // The box may reach beyond the mesh, where a formula need not have a value.
      continue;
    }
  }
  return greatest;
}

} // namespace

/// Speeds in km/s on a grid in metres, or the reverse, are off by a factor of a thousand.
void warn_of_speed_unit(Parameters &parameters, const GriddedModel &model,
                        const std::string &origin) {
  // No sensible case is off by this factor.
  constexpr double absurd = 30;
  const double size = model.extent.diameter(),
               duration = parameters.time.end - parameters.time.start;
  const double frequency =
      parameters.shot.sources.empty() ? 0 : parameters.shot.sources[0].dominant_frequency;
  const std::string opening = concat(origin, ": the unit is likely wrong. At speeds of ",
                                     model.least, " to ", model.greatest);
  if (model.greatest < most_in_kilometres && size > least_in_metres &&
      absurd * model.greatest * duration < size)
    parameters.warnings.push_back(concat(opening, ", the wave travels ", model.greatest * duration,
                                         " in a model of size ", size,
                                         ". For km/s, set Model grid/Speed scale = 1000."));
  else if (model.least > least_in_metres && frequency > 0 &&
           model.least / frequency > absurd / 3 * size)
    parameters.warnings.push_back(
        concat(opening, ", a wavelength is ", model.least / frequency, " in a model of size ", size,
               ". Check Model grid/Speed scale, and whether the lengths are in km."));
}

void warn_of_density_unit(Parameters &parameters, const GriddedModel &model, double greatest_speed,
                          const std::string &origin) {
  // No material is denser than this, in g/cm³.
  constexpr double densest = 23, to_kilograms = 1000;
  // Air has such numbers in kg/m³, but even when hot it is slower than this.
  constexpr double faster_than_air = 700;
  const Property &speed = parameters.medium.wave_speed;
  greatest_speed = std::max(greatest_speed, greatest_value(speed.everywhere, model.extent));
  for (const auto &material : speed.by_material)
    greatest_speed = std::max(greatest_speed, greatest_value(material.second, model.extent));
  // Speeds in km/s go with g/cm³, and a case without units may have any density.
  if (greatest_speed <
      (parameters.medium.physics == PhysicsKind::acoustic ? faster_than_air : least_in_metres))
    return;
  const std::string opening =
      concat(origin, ": the unit is likely wrong. Beside speeds of up to ", greatest_speed,
             ", the density is ", model.least, " to ", model.greatest);
  if (model.greatest < densest)
    parameters.warnings.push_back(opening + ". For g/cm³, set Model grid/Density scale = 1000.");
  else if (model.least > densest * to_kilograms)
    parameters.warnings.push_back(opening + ". Check Model grid/Density scale.");
}

} // namespace leapwave

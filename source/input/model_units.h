#pragma once

#include <leapwave/input/gridded_model.h>

/// A binary model states no unit, so a wrong one shows only in the size of its numbers.
namespace leapwave {

/// It needs the time and the sources.
void warn_of_speed_unit(Parameters &parameters, const GriddedModel &model,
                        const std::string &origin);

/// It needs the wave speed. `greatest_speed` is that of the model files, or 0 if there are none.
void warn_of_density_unit(Parameters &parameters, const GriddedModel &model, double greatest_speed,
                          const std::string &origin);

} // namespace leapwave

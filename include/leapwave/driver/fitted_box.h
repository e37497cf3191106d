#pragma once

#include <leapwave/driver/simulate.h>

namespace leapwave {

/// The parameters' identity holds the factor under this key.
constexpr const char *cut_key = "Factor on the given cells";

/// Levels halve a cell, so the first that meets a tolerance may be nearly twice too fine. This
/// multiplies a box's cells so that a level fits: by 3, 5 or 7 if the given faces must remain, and
/// else by less than 2. A resumed run keeps its factor. Collective.
Parameters with_fitted_box(Parameters parameters, bool resume, const Hooks &hooks);

} // namespace leapwave

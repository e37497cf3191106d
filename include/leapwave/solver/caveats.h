#pragma once

#include <leapwave/mesh/medium.h>

namespace leapwave {

/// A run finds out only on its way that these take it outside the theorems.
struct ObservedCaveats {
  bool skipped_steps = false, medium_varies_in_cells = false, data_miss_the_boundary = false;
};

/// Returns each reason why the run gives estimates and not bounds, or nothing if it gives neither.
std::vector<std::string> list_caveats(const SolverSettings &settings, const Shot &shot,
                                      const Medium &medium, bool has_own_estimator,
                                      const ObservedCaveats &findings);

} // namespace leapwave

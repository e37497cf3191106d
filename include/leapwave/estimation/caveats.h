#pragma once

#include <leapwave/mesh/medium.h>

namespace leapwave {

/// What a run has met that takes it outside the theorems.
struct Findings {
  bool skipped_steps = false, medium_varies_in_cells = false, data_miss_the_boundary = false;
};

/// Each reason why the run's figures are estimates and not bounds. Empty if it computes none.
std::vector<std::string> list_caveats(const Parameters &parameters, const Medium &medium,
                                      bool has_own_estimator, const Findings &findings);

} // namespace leapwave

#pragma once

#include <leapwave/simulation/model.h>
#include <leapwave/simulation/progress.h>

namespace leapwave {

/// Collective. (‖v‖² + ‖U‖²_A)/2
/// An account that has just concluded this instant saves a pass.
double energy_of(const Norms &norms, const Instant &now, const SharpAccount *account = nullptr);

/// Collective. Against the exact formulas that the run has. The start has no V^{n−1/2}, and gives
/// 0.
Errors true_errors(const Space &space, const Instant &now, const Parameters::Equation &equation,
                   bool is_start);

void keep_largest(Errors &largest, const Errors &now);

/// The number of steps to the next evaluation. The automatic one is irregular, so that it cannot
/// lock onto a period of the wave, and at most about `longest`.
long next_stride(const Parameters &parameters, long n_dofs, const Clock &clock, long longest);

/// With all that follows from the progress filled in.
Summary summarise(const Model &model, const Progress &progress);

inline bool wants_sharp(const Parameters &parameters) {
  return parameters.estimation.functional != FunctionalKind::off &&
         (parameters.estimation.sharp || parameters.mesh_change.strategy == Strategy::tolerance);
}

inline bool wants_published(const Parameters &parameters) {
  return parameters.estimation.functional != FunctionalKind::off && parameters.estimation.published;
}

} // namespace leapwave

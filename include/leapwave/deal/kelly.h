#pragma once

#include <leapwave/estimation/plug_in.h>
#include <leapwave/input/parameters.h>

namespace leapwave {

/// Collective. The face term of the residual functional, with the jumps from deal.II's
/// KellyErrorEstimator. Throws an InputError for a medium whose fluxes that class cannot take.
CellEstimator kelly_face_term(const Space &space, const Parameters &parameters);

} // namespace leapwave

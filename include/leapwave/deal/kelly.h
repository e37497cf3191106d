#pragma once

#include <leapwave/estimation/plug_in.h>
#include <leapwave/problem/settings.h>

namespace leapwave {

/// Collective. Takes the residual's face term from deal.II's KellyErrorEstimator. Throws an
/// InputError for a medium whose fluxes that class cannot take.
CellEstimator kelly_face_term(const Space &space, const KeyOrigins &keys);

} // namespace leapwave

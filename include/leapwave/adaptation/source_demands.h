#pragma once

#include <leapwave/adaptation/demands.h>
#include <leapwave/mesh/placement.h>

namespace leapwave {

/// Of the Tolerance: the error that the meshes round sources and driven faces are planned for.
constexpr double source_share = 0.3;

/// The resolution round the point sources that are active between two times. No indicator sees a
/// wave before it exists, so this follows from each wavelet's frequency and a relative error.
Demands source_demands(const Geometry &geometry, const Sources &sources,
                       const Parameters &parameters, double begin, double end, double error);

/// Likewise along the Dirichlet faces whose values are not zero then, for waves of frequency ω.
Demands boundary_demands(const Geometry &geometry, const Medium &medium,
                         const Parameters &parameters, double begin, double end, double error,
                         double omega);

} // namespace leapwave

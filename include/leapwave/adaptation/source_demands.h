#pragma once

#include <leapwave/adaptation/demands.h>

namespace leapwave {

/// The resolution round the point sources that are active between two times. No indicator sees a
/// wave before it exists, so this follows from each wavelet's frequency and a relative error.
Demands source_demands(const Domain &domain, double begin, double end, double error);

/// Likewise along the Dirichlet faces whose values are not zero then, for waves of frequency ω.
Demands boundary_demands(const Domain &domain, double begin, double end, double error,
                         double omega);

} // namespace leapwave

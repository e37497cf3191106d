#pragma once

#include <leapwave/import/coarse_mesh.h>

namespace leapwave {

/// The mesh of one of deal.II's generators. A curved one takes its first global refinements on
/// deal.II's manifolds; `base_level` counts those that are left.
CoarseMesh make_generated_mesh(const Parameters &parameters);

} // namespace leapwave

#pragma once

#include <leapwave/import/coarse_mesh.h>
#include <leapwave/import/mesh_limits.h>

namespace leapwave {

/// Uses as few trees as the cell counts allow. `base_level` lacks the global refinements.
CoarseMesh make_box(const ImportSettings &settings, const MeshLimits &limits);

} // namespace leapwave

#pragma once

#include <leapwave/import/coarse_mesh.h>
#include <leapwave/import/mesh_limits.h>

namespace leapwave {

/// The box of the Geometry section, in as few trees as its cell counts allow. `base_level` does not
/// yet include the global refinements.
CoarseMesh make_box(const Parameters &parameters, const MeshLimits &limits);

} // namespace leapwave

#pragma once

#include <leapwave/import/coarse_mesh.h>
#include <leapwave/import/element_list.h>
#include <leapwave/import/mesh_limits.h>

namespace leapwave {

/// Checks a file's elements, splits and orients them, and turns its groups into labels.
CoarseMesh assemble_mesh(const ElementList &list, int dimension, const MeshLimits &limits);

} // namespace leapwave

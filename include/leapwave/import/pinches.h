#pragma once

#include <leapwave/import/coarse_mesh.h>

namespace leapwave {

/// Throws an InputError with the place if cells touch only at a vertex or along an edge, with no
/// chain of common faces round it. A distributed forest cannot hold such a mesh. The message starts
/// with `origin`. Needs only the mesh's dimension, vertices and cells.
void refuse_pinched_cells(const CoarseMesh &mesh, const std::string &origin);

} // namespace leapwave

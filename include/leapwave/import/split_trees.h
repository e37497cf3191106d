#pragma once

#include <leapwave/import/coarse_mesh.h>

namespace leapwave {

/// The same base mesh with its trees' children as the roots. Its base level must be positive.
CoarseMesh with_split_trees(const CoarseMesh &mesh);

} // namespace leapwave

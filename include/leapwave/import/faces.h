#pragma once

#include <leapwave/import/coarse_mesh.h>

#include <functional>

namespace leapwave {

/// For each face of each cell, whether no other cell has it. The cells must be positively oriented.
/// `on_overlap` is told of two cells that lie on the same side of a common face.
std::vector<bool> find_boundary(const CoarseMesh &mesh,
                                const std::function<void(int, int)> &on_overlap);

/// A point on each boundary face that has another cell right behind it: at a slit, a hanging node
/// or nodes that were not merged.
std::vector<Point> find_cracks(const CoarseMesh &mesh, const std::vector<bool> &on_boundary);

} // namespace leapwave

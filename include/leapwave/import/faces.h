#pragma once

#include <leapwave/import/coarse_mesh.h>

#include <functional>

namespace leapwave {

/// Returns each face's other cell, or −1. The cells must be positively oriented. `on_overlap` is
/// told of two cells that lie on the same side of a common face.
std::vector<int> find_neighbours(const CoarseMesh &mesh,
                                 const std::function<void(int, int)> &on_overlap);

} // namespace leapwave

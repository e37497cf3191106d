#pragma once

#include <leapwave/import/coarse_mesh.h>

namespace leapwave {

/// The most cells that a coarse mesh may have. Every rank holds all of them.
constexpr long max_coarse_cells = 20'000'000;

/// The box of the Geometry section, in as few trees as its cell counts allow. `base_level` does not
/// yet include the global refinements.
CoarseMesh make_box(const Parameters &parameters);

} // namespace leapwave

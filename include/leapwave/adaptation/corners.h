#pragma once

#include <leapwave/adaptation/demands.h>

namespace leapwave {

/// A vertex in 2D, or an edge in 3D, near which the solution goes like r to the `exponent`,
/// below 1.
struct Corner {
  int tree = 0;
  /// In the tree's unit cube. They are the same in 2D.
  Point from{}, to{};
  double exponent = 1;
};

/// The boundary's re-entrant corners, and where Dirichlet and Neumann faces meet at a wide angle.
/// Those of absorbing faces are left out, as local steps cannot reach them.
std::vector<Corner> singular_corners(const BaseMesh &base, const Medium &medium);

/// Grades the mesh towards the corners before a wave meets them, since a change under the wave
/// would make noise. The waves have cells with `crossing_time`, and about `n_cells` of them.
std::vector<Beacon> corner_beacons(const BaseMesh &base, const Medium &medium,
                                   const Parameters &parameters, double crossing_time,
                                   double n_cells);

} // namespace leapwave

#pragma once

#include <leapwave/adaptation/size_field.h>
#include <leapwave/mesh/placement.h>

namespace leapwave {

/// Meshes round sources and Dirichlet values are planned for this share of the Tolerance.
constexpr double source_share = 0.3;

/// Resolves the point sources that are active between two times. No indicator sees a wave before it
/// exists, so sizes follow from each wavelet's frequency and a relative error.
SizeField source_size_field(const Geometry &geometry, const Sources &sources,
                            const AdaptationSettings &settings, double begin, double end,
                            double error);

/// Resolves waves of frequency ω along the faces with Dirichlet values in that time.
SizeField boundary_size_field(const Geometry &geometry, const Medium &medium,
                              const AdaptationSettings &settings, double begin, double end,
                              double error, double omega);

/// Near this vertex in 2D, or edge in 3D, the solution goes like r to an `exponent` below 1.
struct Corner {
  int tree = 0;
  /// The ends lie in the tree's unit cube, and coincide in 2D.
  Point from{}, to{};
  double exponent = 1;
};

/// Finds re-entrant corners, and wide angles between Dirichlet and Neumann faces. Those of
/// absorbing faces are left out, as local steps cannot reach them.
std::vector<Corner> singular_corners(const BaseMesh &base, const Medium &medium);

/// Grades the mesh towards the corners before a wave meets them, since a change under the wave
/// would make noise. The waves have cells with `crossing_time`, and about `n_cells` of them.
std::vector<SizeRegion> corner_regions(const BaseMesh &base, const Medium &medium,
                                       const AdaptationSettings &settings, double crossing_time,
                                       double n_cells);

} // namespace leapwave

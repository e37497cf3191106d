#pragma once

#include <leapwave/mesh/placement.h>
#include <leapwave/space/space.h>

namespace leapwave {

/// The cells that no functional counts, because A X has a spike there that no refinement removes:
/// those at absorbing faces or a Neumann value, at a jump of Q, and near a point source.
CellMarks cells_left_out(const Space &space, const Sources &sources);

/// "Near" is a quarter of the dominant wavelength.
double radius_left_out(const Geometry &geometry, const PlacedSource &source);

} // namespace leapwave

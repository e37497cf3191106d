#pragma once

#include <leapwave/space/space.h>

namespace leapwave {

/// The cells that no functional counts, because A X has a spike there that no refinement removes:
/// those at absorbing faces, at Dirichlet faces with values, and near a point source.
CellMarks cells_left_out(const Space &space);

/// "Near" is a quarter of the dominant wavelength.
double radius_left_out(const Domain &domain, std::size_t source);

} // namespace leapwave

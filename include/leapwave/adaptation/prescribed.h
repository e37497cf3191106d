#pragma once

#include <leapwave/space/space.h>

namespace leapwave {

/// Splits a cell while the formula Level at its centre exceeds its level, or while it has fewer
/// than the Points per wavelength.
SplitRule level_rule(const BaseMesh &base, const Medium &medium, const Parameters &parameters,
                     double time);

/// Collective. The mesh that Level describes, and at least as fine as each list wants.
MeshPlan prescribed_plan(const BaseMesh &base, const Medium &medium, const Parameters &parameters,
                         double time, const std::vector<CellData> &wanted_levels = {});

/// Collective. The least time in which a wave crosses a cell of the base mesh.
double base_crossing_time(const Space &space);

} // namespace leapwave

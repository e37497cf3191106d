#pragma once

#include <leapwave/space/space.h>

namespace leapwave {

/// Splits a cell while the formula Level at its centre exceeds its level.
Forest::SplitRule level_rule(const Domain &domain, double time);

/// Collective. The mesh that Level describes, and at least as fine as each list wants.
std::shared_ptr<const Mesh> prescribed_mesh(const Domain &domain, double time,
                                            const std::vector<CellData> &wanted_levels = {});

/// Collective. The least time in which a wave crosses a cell of the base mesh.
double base_crossing_time(const Space &space);

} // namespace leapwave

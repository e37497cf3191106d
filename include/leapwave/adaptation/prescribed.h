#pragma once

#include <leapwave/space/space.h>

namespace leapwave {

/// Splits a cell while the formula Level at its centre exceeds its level, or while it has fewer
/// than the Points per wavelength.
SplitRule level_rule(const BaseMesh &base, const Medium &medium, const AdaptationSettings &settings,
                     double time);

/// Collective. Plans the mesh that Level describes, at least as fine as each list wants.
MeshPlan prescribed_plan(const BaseMesh &base, const Medium &medium,
                         const AdaptationSettings &settings, double time,
                         const std::vector<CellData> &wanted_levels = {});

/// Collective. Returns the least time in which a wave crosses a base cell.
double base_crossing_time(const Space &space);

double highest_source_frequency(const AdaptationSettings &settings);

/// Points per wavelength are counted by this root mean square of a cell's edges.
double mean_edge(const Geometry &geometry, const Cell &cell);

/// Returns the least mean speed among a cell's 2^d parts, since a slow streak much thinner than the
/// cell hardly shortens a wave.
double deciding_speed(int dimension, const std::function<double(const Point &)> &speed_at);

/// Splits a cell that has fewer than the Points per wavelength, or the Levels at jumps more, as far
/// as Maximum level allows.
SplitRule wavelength_rule(const BaseMesh &base, const Medium &medium,
                          const AdaptationSettings &settings);

} // namespace leapwave

#pragma once

#include <leapwave/input/parameters.h>
#include <leapwave/mesh/base_mesh.h>
#include <leapwave/mesh/medium.h>

namespace leapwave {

/// Of all the sources' wavelets.
double highest_source_frequency(const Parameters &parameters);

/// The root mean square of a cell's edges, which is what the points in a wavelength are counted by.
double mean_edge(const Geometry &geometry, const Cell &cell);

/// The speed that decides how fine a cell must be, from that at points of its unit cube: the least
/// among the means of its 2^d parts. A slow streak much thinner than the cell hardly shortens a
/// wave.
double deciding_speed(int dimension, const std::function<double(const Point &)> &speed_at);

/// Splits a cell that has fewer than the Points per wavelength, or the Levels at jumps more, as far
/// as Maximum level allows.
SplitRule wavelength_rule(const BaseMesh &base, const Medium &medium, const Parameters &parameters);

} // namespace leapwave

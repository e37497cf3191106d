#pragma once

#include <leapwave/input/parameters.h>
#include <leapwave/mesh/base_mesh.h>
#include <leapwave/mesh/medium.h>

namespace leapwave {

/// Of all the sources' wavelets.
double highest_source_frequency(const Parameters &parameters);

/// The root mean square of a cell's edges, which is what the points in a wavelength are counted by.
double mean_edge(const Geometry &geometry, const Cell &cell);

struct SpeedInCell {
  /// The least among the means of the cell's 2^d parts. A slow streak that is much thinner than the
  /// cell hardly shortens the wave.
  double deciding;
  bool is_uniform;
};
/// From the speed at points of the cell's unit cube.
SpeedInCell survey_speed(int dimension, const std::function<double(const Point &)> &speed_at);

/// Splits a cell that has fewer than the Points per wavelength, as far as Maximum level allows.
SplitRule wavelength_rule(const BaseMesh &base, const Medium &medium, const Parameters &parameters);

} // namespace leapwave

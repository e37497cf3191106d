#pragma once

#include <leapwave/solver/time_loop.h>

namespace leapwave {

/// Follows the formula Level, and the marking rule unless that is empty.
std::unique_ptr<MeshStrategy> prescribed_strategy(const PlacedShot &shot, MarkingRule mark);
/// Plans slab after slab so that the sharp estimate ends below the Tolerance.
std::unique_ptr<MeshStrategy> tolerance_strategy(const PlacedShot &shot);

/// Throws an InputError for settings with which no tolerance can be met.
void check_tolerance_settings(const PlacedShot &shot);

/// Says what is abrupt among the wavelets and Dirichlet values and how to smooth it, or nothing.
std::string abrupt_data(const PlacedShot &shot);
/// Throws an InputError if the data jump by so much that no mesh can meet the Tolerance.
void refuse_jumps_beyond_the_tolerance(const PlacedShot &shot);

} // namespace leapwave

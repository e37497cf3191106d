#pragma once

#include "setting_reader.h"

/// Parts of the parameters that have a file of their own. Each needs the time, the geometry and the
/// sources to have been read.
namespace leapwave {

/// Refuses what Equation/Physics cannot do, and the keys of a solid without one. It needs only the
/// dimension and the method.
void check_physics(SettingReader &in);

/// It needs the method and the boundary.
void warn_of_thin_layer(Parameters &parameters);

/// The forces and moment tensors of a solid's sources.
void read_mechanisms(SettingReader &in);

/// Speed, density and quality, with their model files.
void read_medium(SettingReader &in);
/// The receivers, and how their traces are delivered.
void read_receivers(SettingReader &in);
/// Output/Grid
void read_grid(SettingReader &in);

} // namespace leapwave

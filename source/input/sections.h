#pragma once

#include "setting_reader.h"

/// Unless noted, these need the time, the geometry and the sources to have been read.
namespace leapwave {

/// Refuses what Equation/Physics cannot do, and the keys of a solid without one. It needs only the
/// dimension and the method.
void check_physics(SettingReader &in);

/// It needs only the dimension and Matched layer cells.
void read_layer_widths(SettingReader &in);

void read_mechanisms(SettingReader &in);

void read_medium(SettingReader &in);
void read_receivers(SettingReader &in);
void read_grid(SettingReader &in);

/// Changes keys of the method and the box's Cells, each as "Section/Key=value", and reads no file.
Parameters with_overrides(Parameters parameters, const std::vector<std::string> &overrides);

} // namespace leapwave

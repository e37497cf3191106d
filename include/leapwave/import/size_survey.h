#pragma once

#include <leapwave/import/mesh_limits.h>

#include <filesystem>

namespace leapwave {

/// Refuses a large file that is no mesh or is past the limits, without holding it in memory. Stops
/// at the first count that is too high. Leaves every other fault to the readers.
void survey_mesh_file(const std::filesystem::path &file, const MeshLimits &limits);

} // namespace leapwave

#pragma once

#include <leapwave/import/gmsh_library.h>

#include <optional>

namespace leapwave {

/// The partition that all elements are in, if the mesh has others too. `model` is what the library
/// has read from the `content`.
std::optional<long> lone_partition(std::string_view content, bool is_binary, const GmshModel &model,
                                   const std::string &file);

} // namespace leapwave

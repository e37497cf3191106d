#pragma once

#include <leapwave/input/parameters.h>

namespace leapwave {

using Settings = std::map<std::string, Setting>;

inline constexpr const char *default_place = "default", *override_place = "--set";

Settings default_settings();

/// Both replace what was set before, and make file names absolute. The warnings are of lines that
/// deal.II's ParameterHandler would take in another way.
void apply_file(Settings &settings, const std::filesystem::path &file,
                std::vector<std::string> &warnings);
void apply_override(Settings &settings, std::string_view assignment);

} // namespace leapwave

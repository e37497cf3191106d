#pragma once

#include <import/measure.h>
#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/input/parameters.h>
#include <output/scratch.h>

namespace leapwave {

/// `settings` are "Key=value" in the Geometry section.
inline CoarseMesh mesh_of(int dimension, const std::vector<std::string> &settings) {
  std::vector overrides{concat("Dimension=", dimension)};
  for (const std::string &setting : settings)
    overrides.push_back("Geometry/" + setting);
  return make_coarse_mesh(default_parameters(overrides).for_import());
}

inline std::string refusal_of(int dimension, const std::vector<std::string> &settings) {
  return message_of<InputError>([&] { mesh_of(dimension, settings); });
}

} // namespace leapwave

#pragma once

#include <leapwave/import/coarse_mesh.h>

namespace leapwave {

/// A curved mesh takes its first global refinements on deal.II's manifolds; `base_level` counts
/// those that are left.
CoarseMesh make_generated_mesh(const ImportSettings &settings);

struct ImportSettings;

struct GeneratorCall {
  std::string name, arguments;
  /// This sentence lists the generator's arguments, and is empty for an unknown name.
  std::string usage;
};

/// Checks the arguments and adds those left out. deal.II checks them in its debug library alone,
/// and otherwise crashes or runs out of memory. An unknown name passes, for a newer deal.II.
GeneratorCall checked_generator_call(const ImportSettings &settings);

[[noreturn]] void refuse_unknown_generator(const ImportSettings &settings);

} // namespace leapwave

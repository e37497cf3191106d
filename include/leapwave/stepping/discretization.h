#pragma once

#include <leapwave/space/space.h>
#include <leapwave/stepping/step_limits.h>

namespace leapwave {

/// The tier of the cells that touch Π_ℓ, and that of the cells whose DoFs make it up.
constexpr int touching_tier(int level) {
  return 2 * level;
}
constexpr int inner_tier(int level) {
  return 2 * level + 1;
}

/// A space that is laid out for the local time steps of one Δt.
struct Discretization {
  std::shared_ptr<const Space> space;
  double time_step = 0;
  /// L; 0 without local steps.
  int highest_level = 0;
  std::vector<std::uint8_t> cell_levels;
  StepLimits::Bottleneck bottleneck{};

  const Mesh &mesh() const { return space->mesh(); }
};

using StepChoice = std::function<double(const StepLimits &)>;

/// Collective. Spreads the mesh anew if the ranks' shares of the substeps are too uneven.
Discretization discretize(std::shared_ptr<const Mesh> mesh, const StepChoice &choose_step);

/// The automatic Δt takes at least 20 steps in a source's dominant period.
double longest_step_for_sources(const Parameters &parameters);

} // namespace leapwave

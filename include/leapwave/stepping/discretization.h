#pragma once

#include <leapwave/mesh/sponge.h>
#include <leapwave/space/operator.h>
#include <leapwave/space/regions.h>
#include <leapwave/stepping/step_limits.h>

namespace leapwave {

/// The tier of the cells that touch Π_ℓ, and that of the cells whose DoFs make it up.
constexpr int touching_tier(int level) {
  return 2 * level;
}
constexpr int inner_tier(int level) {
  return 2 * level + 1;
}

/// An operator whose space is laid out for the local time steps of one Δt.
struct Discretization {
  std::shared_ptr<const Operator> op;
  double time_step = 0;
  /// L; 0 without local steps.
  int highest_level = 0;
  std::vector<std::uint8_t> cell_levels;
  StepLimits::Bottleneck bottleneck{};
  Form form = Form::smooth;
  /// ν
  double damping = RingingGuard::least_damping;
  /// What Δt should be at most, if the fine cells are not to ring.
  double quiet_step = HUGE_VAL;

  /// In time.
  int order = 2;
  /// Null if no cell is to sleep.
  std::shared_ptr<const Regions> regions{};

  const Space &space() const { return op->space(); }
  const Mesh &mesh() const { return space().mesh(); }
};

using StepChoice = std::function<double(const StepLimits &)>;

/// Gives the cells of any mesh their time levels, and lays out a space for those.
struct Discretizer {
  /// Collective. Spreads the mesh anew if that is allowed and the ranks' shares of the substeps are
  /// too uneven.
  Discretization operator()(std::shared_ptr<const Mesh> mesh, int degree,
                            const StepChoice &choose_step, bool may_spread = true) const;

  const Parameters &parameters;
  const Medium &medium;
  const Sponge &sponge;
  RingingGuard ringing;
  int order;
};

/// The automatic Δt takes at least Steps per period in a source's dominant period.
double longest_step_for_sources(const Parameters &parameters);

} // namespace leapwave

#pragma once

#include <leapwave/mesh/sponge.h>
#include <leapwave/space/activity_blocks.h>
#include <leapwave/space/operator.h>
#include <leapwave/time_integration/step_limits.h>

namespace leapwave {

/// The cells that touch Π_ℓ have the first tier, and those whose DoFs make it up the second.
constexpr int touching_tier(int level) {
  return 2 * level;
}
constexpr int inner_tier(int level) {
  return 2 * level + 1;
}

/// The operator's space is laid out for the local time steps of one Δt.
struct Discretization {
  std::shared_ptr<const Operator> op;
  double time_step = 0;
  /// L is 0 without local steps.
  int highest_level = 0;
  std::vector<std::uint8_t> cell_levels;
  StepLimits::Bottleneck bottleneck{};
  Form form = Form::smooth;
  /// The local steps have the damping ν.
  double damping = LocalStepDamping::least_damping;
  /// A longer Δt would make the fine cells ring.
  double quiet_step = HUGE_VAL;

  TimeScheme scheme = TimeScheme::of_order(2);
  /// Without these blocks all cells stay active.
  std::shared_ptr<const ActivityBlocks> blocks{};

  const Space &space() const { return op->space(); }
  const Mesh &mesh() const { return space().mesh(); }
};

using StepChoice = std::function<double(const StepLimits &)>;

/// Gives the cells of any mesh their time levels, and lays out a space for those.
struct Discretizer {
  /// Collective. Repartitions the mesh if allowed and if the ranks' substeps are too uneven.
  Discretization operator()(std::shared_ptr<const Mesh> mesh, int degree,
                            const StepChoice &choose_step, bool may_spread = true) const;

  TimeSteppingSettings settings;
  const Medium &medium;
  const Sponge &sponge;
  LocalStepDamping ringing;
  /// The wave starts at these few points and nowhere else. The list is empty if that is not known.
  std::vector<Point> origins{};
  /// The mesh stays for the whole run, so the ranks share out the work that is to come.
  bool mesh_is_fixed = false;
};

/// The automatic Δt takes at least Steps per period in a source's dominant period.
double longest_step_for_sources(const Shot &shot, const TimeSettings &time);

} // namespace leapwave

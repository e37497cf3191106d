#pragma once

#include <leapwave/time_integration/discretization.h>
#include <leapwave/time_integration/source_terms.h>

namespace leapwave {

/// Ahead of the first arrival the solution is zero to rounding. The active set holds the blocks of
/// cells that the wave has reached, and all loops of a step or an evaluation skip the others.
class ActiveSet {
public:
  /// All blocks are active until begin(). This is collective, and `source_terms` may be null.
  ActiveSet(const Discretization &discretization, const SourceTerms *source_terms);
  /// This set stays as it is given.
  ActiveSet(const Discretization &discretization, ActiveRanges ranges)
      : discretization(&discretization), space(&discretization.space()), active(std::move(ranges)) {
  }

  const ActiveRanges &ranges() const { return active; }

  /// This collective call deactivates the blocks where a state is negligible, and zeroes it there.
  void begin(Vector &displacement, Vector &velocity);
  /// Before each sweep, this activates the blocks from a tier up on whose border |x| exceeds the
  /// limit. x must be zero outside the ranges.
  void activate_reached(const double *x, double limit, int tier = 0);
  /// This collective call activates the blocks on which a source formula acts.
  void activate_for(const Forcing::Load &load);
  /// This collective call counts a step's work, and lets the threshold follow the peak.
  void note_step(const Vector &displacement);

  /// These count all ranks: the DoF updates since the last call, and the next step's share of the
  /// work of a whole one.
  double take_updates() { return std::exchange(updates, 0); }
  double active_share() const { return whole_rate > 0 ? rate / whole_rate : 1; }

  /// A displacement above this activates a block.
  double threshold = 0;

private:
  bool is_all() const { return n_inactive == 0; }
  void deactivate_all();
  template <typename Condition>
  void activate_if(const Condition &condition);
  /// The slots must rise.
  void activate_at(std::span<const Index> slots);
  void activate_where(const Vector &x, double limit);
  void activate_by_block(std::span<const double> largest, double limit);
  std::vector<double> largest_by_block(const Vector &x) const;
  void add_lines(Range slots);
  void count(Range slots, int sign);
  void refresh();

  double own_rate() const;
  double foreseen_peak() const;
  void agree(const Vector &displacement);

  const Discretization *discretization;
  const Space *space;
  ActiveRanges active;
  const SourceTerms *source_terms = nullptr;
  const ActivityBlocks *blocks = nullptr;
  std::size_t n_inactive = 0;
  std::vector<std::uint8_t> is_inactive, is_line_live;
  /// This rank owns so many active DoFs from each tier up.
  std::vector<double> counts;
  /// For each inactive block, these slots of its border lie in the ranges.
  std::vector<std::vector<Index>> frontiers;
  std::vector<Index> watched_blocks;

  /// A small velocity or force may add up over this time.
  double duration = 0;
  /// The shape of a product source is at most this in each block.
  std::vector<double> shapes;
  double least_peak = 0;
  long n_steps = 0;
  bool has_inactive = false;
  /// A step updates so many DoFs: if all are active, and on all ranks and on this one when they
  /// last agreed.
  double whole_rate = 0, rate = 0, agreed_own_rate = 0;
  double updates = 0, own_updates_beyond_rate = 0;
};

} // namespace leapwave

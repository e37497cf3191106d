#pragma once

#include <leapwave/space/regions.h>

namespace leapwave {

/// The regions of a space that the wave has reached. Before each sweep, watch() looks at the
/// sweep's source on the borders of the others. Nothing here communicates.
class Awake {
public:
  /// At first all are awake. Without regions they stay so.
  explicit Awake(const Space &space, std::shared_ptr<const Regions> regions = nullptr);

  /// Keeps to this extent.
  Awake(const Space &space, Extent extent) : space(&space), worked_on(std::move(extent)) {}

  const Extent &extent() const { return worked_on; }
  bool is_all() const { return n_asleep == 0; }
  /// Those of the extent's DoFs from a tier up that this rank owns.
  double n_dofs(int tier) const { return counts[tier]; }

  void put_all_to_sleep();
  /// Wakes the regions with one of these slots, which must rise.
  void wake_at(std::span<const Index> slots);
  /// Wakes the regions in which |x| exceeds the limit.
  void wake_where(const Vector &x, double limit);
  /// Likewise, given max |x| in each region, as largest_by_region() found it.
  void wake_by_region(std::span<const double> largest, double limit);
  std::vector<double> largest_by_region(const Vector &x) const;
  /// As wake_where() for the regions from a tier up, if x is zero outside the extent.
  void watch(const double *x, double limit, int tier = 0);

private:
  template <typename Condition>
  void wake_if(const Condition &condition);
  void add_lines(Range slots);
  void count(Range slots, int sign);
  void refresh();

  const Space *space;
  std::shared_ptr<const Regions> regions;
  Extent worked_on;
  std::size_t n_asleep = 0;
  std::vector<std::uint8_t> is_asleep, is_line_live;
  std::vector<double> counts;
  /// For each region, the slots of its border that lie in the extent, if it sleeps.
  std::vector<std::vector<Index>> frontiers;
  std::vector<Index> watched_regions;
};

} // namespace leapwave

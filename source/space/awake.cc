#include <leapwave/space/awake.h>

#include <cmath>

namespace leapwave {
namespace {

constexpr Index line = Regions::line;
/// Going over so many zeros costs less than starting another run of slots.
constexpr Index longest_gap = 64;

double largest_in(const Regions::Region &region, const Vector &x) {
  double most = 0;
  for (const Range run : region.slots)
    most = std::max(most, vector_loops().largest(run.end - run.begin, &x[run.begin]));
  return most;
}

} // namespace

Awake::Awake(const Space &space, std::shared_ptr<const Regions> given)
    : space(&space), regions(std::move(given)), worked_on(space.whole()),
      counts(space.layout().n_slots.size()) {
  count({0, space.n_slots()}, 1);
  for (const Index slot : space.layout().foreign)
    count({slot, slot + 1}, -1);
}

void Awake::count(Range slots, int sign) {
  const std::uint8_t *valences = space->valences().data();
  double sum = 0;
  for (int tier = static_cast<int>(counts.size()) - 2; tier >= 0; --tier) {
    const Index begin = std::max(slots.begin, space->n_slots(tier + 1));
    if (const Index end = std::min(slots.end, space->n_slots(tier)); begin < end)
      sum += static_cast<double>(end - begin - std::count(valences + begin, valences + end, 0));
    counts[tier] += sign * sum;
  }
}

void Awake::put_all_to_sleep() {
  if (!regions)
    return;
  n_asleep = regions->list.size();
  is_asleep.assign(n_asleep, 1);
  frontiers.resize(n_asleep);
  is_line_live.assign(space->n_slots() / line, 0);
  std::ranges::fill(counts, 0);
  for (const Index slot : regions->restless)
    add_lines({slot, slot + 1});
  for (const Index slot : space->layout().foreign)
    count({slot, slot + 1}, -1);
  refresh();
}

void Awake::add_lines(Range slots) {
  for (Index i = slots.begin / line; i * line < slots.end; ++i) {
    const Index first = i;
    while (i * line < slots.end && is_line_live[i] == 0)
      is_line_live[i++] = 1;
    if (i > first)
      count({first * line, i * line}, 1);
  }
}

void Awake::refresh() {
  watched_regions.clear();
  if (is_all()) {
    worked_on = space->whole();
    return;
  }
  worked_on = {};
  for (auto end = is_line_live.begin(); end != is_line_live.end();) {
    const auto begin = std::find(end, is_line_live.end(), 1);
    end = std::find(begin, is_line_live.end(), 0);
    if (begin != end)
      worked_on.slots.append({static_cast<Index>((begin - is_line_live.begin()) * line),
                              static_cast<Index>((end - is_line_live.begin()) * line)},
                             longest_gap);
  }
  for (Index number = 0; number < is_asleep.size(); ++number) {
    const Regions::Region &region = regions->list[number];
    frontiers[number].clear();
    if (is_asleep[number] == 0) {
      worked_on.batches.append(region.batches);
      worked_on.hanging_parts.append(region.hanging_parts);
      continue;
    }
    std::ranges::copy_if(region.border, std::back_inserter(frontiers[number]),
                         [&](Index slot) { return is_line_live[slot / line] != 0; });
    if (!frontiers[number].empty())
      watched_regions.push_back(number);
  }
}

template <typename Condition>
void Awake::wake_if(const Condition &condition) {
  const std::size_t before = n_asleep;
  for (Index number = 0; n_asleep > 0 && number < is_asleep.size(); ++number)
    if (is_asleep[number] != 0 && condition(number)) {
      is_asleep[number] = 0;
      --n_asleep;
      for (const Range run : regions->list[number].slots)
        add_lines(run);
    }
  if (n_asleep < before)
    refresh();
}

void Awake::wake_at(std::span<const Index> slots) {
  wake_if([&](Index number) {
    return std::ranges::any_of(regions->list[number].slots, [&](Range run) {
      const auto next = std::ranges::lower_bound(slots, run.begin);
      return next != slots.end() && *next < run.end;
    });
  });
}

void Awake::wake_where(const Vector &x, double limit) {
  wake_if([&](Index number) { return largest_in(regions->list[number], x) > limit; });
}

void Awake::wake_by_region(std::span<const double> largest, double limit) {
  wake_if([&](Index number) { return largest[number] > limit; });
}

std::vector<double> Awake::largest_by_region(const Vector &x) const {
  std::vector<double> largest;
  if (regions)
    for (const Regions::Region &region : regions->list)
      largest.push_back(largest_in(region, x));
  return largest;
}

void Awake::watch(const double *x, double limit, int tier) {
  const auto is_reached = [&](Index number) {
    return regions->list[number].tier >= tier &&
           std::ranges::any_of(frontiers[number],
                               [&](Index slot) { return std::abs(x[slot]) > limit; });
  };
  if (std::ranges::any_of(watched_regions, is_reached))
    wake_if(is_reached);
}

} // namespace leapwave

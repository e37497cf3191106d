#include <leapwave/base/parallel.h>
#include <leapwave/space/interpolation.h>
#include <leapwave/time_integration/receivers.h>

namespace leapwave {

Receivers::Receivers(const Space &space, const std::vector<Location> &locations) {
  for (const Location &location : locations) {
    const std::vector<Entry> basis = basis_at(space, location);
    for (int c = 0; c < space.n_components(); ++c) {
      for (const auto [slot, value] : basis) {
        slots.push_back(slot + space.offset(c));
        weights.push_back(value);
      }
      ends.push_back(slots.size());
    }
  }
}

void Receivers::sample(double time, const Vector &displacement, std::vector<double> &rows) const {
  if (ends.empty())
    return;
  rows.push_back(parallel::is_root() ? time : 0);
  // The receivers lie far apart in memory.
  constexpr std::size_t ahead = 128;
  std::size_t i = 0;
  for (const std::size_t end : ends) {
    double sum = 0;
    for (; i < end; ++i) {
      __builtin_prefetch(&displacement[slots[std::min(i + ahead, slots.size() - 1)]]);
      sum += weights[i] * displacement[slots[i]];
    }
    rows.push_back(sum);
  }
}

} // namespace leapwave

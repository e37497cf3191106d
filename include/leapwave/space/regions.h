#pragma once

#include <leapwave/space/space.h>

namespace leapwave {

/// A space's batches in runs that can sleep and wake as one.
struct Regions {
  /// Slots are counted in whole cache lines, which no two tiers share.
  static constexpr Index line = 8;

  struct Region {
    Range batches, hanging_parts;
    int tier = 0;
    /// The lines that it touches.
    Ranges slots{};
    /// Those of its slots that can change while it sleeps.
    std::vector<Index> border{};
  };

  explicit Regions(const Space &space);

  /// By rising batch.
  std::vector<Region> list;
  /// The slots that other ranks or boundary values may change.
  std::vector<Index> restless;
};

} // namespace leapwave

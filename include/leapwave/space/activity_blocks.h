#pragma once

#include <leapwave/space/space.h>

namespace leapwave {

/// Groups a space's batches into blocks that are activated as one.
struct ActivityBlocks {
  /// Slots are counted in whole cache lines, which no two tiers share.
  static constexpr Index line = 8;

  struct Block {
    Range batches, hanging_parts;
    int tier = 0;
    /// It touches these lines.
    Ranges slots{};
    /// These slots can change while it is inactive.
    std::vector<Index> border{};
  };

  explicit ActivityBlocks(const Space &space);

  /// The blocks follow the batches' order.
  std::vector<Block> list;
  /// Other ranks or boundary values may change these slots.
  std::vector<Index> always_active;
};

} // namespace leapwave

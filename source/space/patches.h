#pragma once

#include <leapwave/space/slot_layout.h>

namespace leapwave {

/// Patches of one kind that share a SIMD vector.
struct PatchBundle {
  int group, tier, width;
  kernel::Metric metric;
  /// Each patch's first cell; the others follow it along the space-filling curve.
  std::vector<int> first_cells;
};

/// Sorted by group, then by falling tier, then along the curve.
std::vector<PatchBundle> bundle_patches(const Skeleton &skeleton, const LayoutOptions &options,
                                        const std::vector<std::uint8_t> &groups, int lanes);

/// Where a patch's cells and nodes stand in the lists of the cells, counted from its first cell.
struct PatchPattern {
  PatchPattern(int dimension, int degree, int width);

  /// Each with x running fastest.
  std::vector<int> cells, rim_nodes, inner_nodes;
};

} // namespace leapwave

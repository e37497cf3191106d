#pragma once

#include "cell_order.h"

#include <leapwave/space/slot_layout.h>

namespace leapwave {

/// What the patches of a batch have in common.
struct PatchKind {
  int group, tier, width;
  kernel::Metric metric;
  bool has_varying_mass;

  auto operator<=>(const PatchKind &) const = default;
};

/// One block in each SIMD lane. A block is a cube of patches, each of which goes into one batch.
/// All lanes then meet the nodes inside their blocks in step, so that those can lie side by side.
struct Bundle {
  PatchKind kind;
  int n_batches;
  /// The place of each block's first cell in the CellOrder; the others follow it.
  std::vector<int> first_cells;
};

/// Sorted by group, then by falling tier, then along the curve. Large blocks that the wave reaches
/// at about the same time share a bundle.
std::vector<Bundle> bundle_patches(const Skeleton &skeleton, const CellOrder &order,
                                   const LayoutOptions &options,
                                   const std::vector<std::uint8_t> &groups, int lanes);

/// Where a patch's cells and nodes stand in the lists of the cells, counted from its first cell.
struct PatchPattern {
  PatchPattern(int dimension, int degree, int width);

  /// Each with x running fastest.
  std::vector<int> cells, rim_nodes, inner_nodes;
  /// The number of each rim node among all of the patch's.
  std::vector<int> rim_points;
};

} // namespace leapwave

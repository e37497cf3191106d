#pragma once

#include "cell_order.h"

#include <leapwave/space/slot_layout.h>

namespace leapwave {

struct PatchKind {
  int group, tier, width;
  kernel::Metric metric;
  bool has_varying_mass;

  auto operator<=>(const PatchKind &) const = default;
};

/// A bundle has one block, a cube of patches, in each SIMD lane, and one batch for each patch. The
/// lanes meet their inner nodes in step, so those can lie side by side.
struct Bundle {
  PatchKind kind;
  int n_batches;
  /// Each block's cells start at this place in the CellOrder.
  std::vector<int> first_cells;
};

/// Sorts by group, by falling tier, and along the curve. Large blocks that the wave reaches at
/// about the same time share a bundle.
std::vector<Bundle> bundle_patches(const NumberedMesh &numbered, const CellOrder &order,
                                   const LayoutOptions &options,
                                   const std::vector<std::uint8_t> &groups, int lanes);

/// Locates a patch's cells and nodes in the cells' lists, from its first cell on.
struct PatchPattern {
  PatchPattern(int dimension, int degree, int width);

  /// In each list x runs fastest.
  std::vector<int> cells, rim_nodes, inner_nodes;
  /// The rim nodes have these numbers in the patch.
  std::vector<int> rim_points;
};

} // namespace leapwave

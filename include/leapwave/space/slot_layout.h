#pragma once

#include <leapwave/space/numbered_mesh.h>
#include <leapwave/space/vector.h>

namespace leapwave {

/// Cells and slots are sorted by falling tier, so that all from some tier up form a prefix. A slot
/// has the highest tier of its cells. Tier 0 is updated inside the operator's sweep. A slot that
/// needs anything more, such as a sum over ranks or damping, has at least this tier.
constexpr int unfused_tier = 1;
constexpr int most_tiers = 64;

struct LayoutOptions {
  /// Each cell has a tier. Empty means 0.
  std::vector<std::uint8_t> tiers;
  bool form_patches = true;
  /// This is empty if the wave's start is not known.
  std::function<double(const Point &)> distance_from_start{};
};

/// docs/architecture.md explains this order of cells and slots.
struct SlotLayout {
  /// The cells on the border to other ranks form the first group and the others the second, so
  /// that messages travel while the second is worked on.
  struct Group {
    std::size_t first_batch = 0, first_part = 0;
    /// So many have each tier or a higher one.
    std::vector<std::size_t> n_batches, n_parts;
  };

  int lanes = kernel::instruction_set().lanes;
  /// Lists of nodes hold the first component's slot, and lists of slots those of all.
  int n_components = 1;

  Index offset(int component) const { return component * lanes; }
  int component_of(Index slot) const {
    return n_components == 1 ? 0 : static_cast<int>(slot / lanes % n_components);
  }
  Index first_slot(Index slot) const { return slot - offset(component_of(slot)); }
  Index slot_of(const kernel::HangingPart &part, int node) const {
    return kernel::slot_after(part.first_slot, node, lanes, n_components);
  }

  std::array<Group, 2> groups;
  /// So many slots have each tier or a higher one. The last entry is 0.
  std::vector<Index> n_slots;

  std::vector<kernel::Batch> batches;
  AlignedVector<Index> rim;

  /// The batches from one of these to the next lie close together, or are reached by the wave at
  /// about the same time. The last marks the end.
  struct BundleStart {
    Index batch, hanging_part;
    int tier;
  };
  std::vector<BundleStart> bundle_starts;

  std::size_t n_coefficients = 0;
  std::vector<kernel::HangingPart> hanging_parts;
  std::vector<Index> masters;

  /// On a hanging face or edge, a cell lists its own hanging slots.
  std::vector<Index> cell_slots;
  /// Each of the kernel's positions has a cell, or −1 in an unused lane.
  std::vector<int> cell_at;

  std::vector<NodeNumbering::Neighbour> neighbours;
  /// Another rank owns the foreign slots.
  std::vector<Index> foreign, dirichlet;
  /// At degree 1 alone, each slot has its global DoF, or −1.
  std::vector<std::int64_t> global_nodes;
};

/// Collective. Uses up the numbered mesh's list of nodes.
SlotLayout lay_out(NumberedMesh &numbered, const LayoutOptions &options);

} // namespace leapwave

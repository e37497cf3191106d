#include <leapwave/space/activity_blocks.h>

namespace leapwave {
namespace {

/// Smaller blocks cost more to watch than they save, as each activation passes over the borders.
constexpr std::size_t least_slots = 4096, most_blocks = 1024;

std::vector<ActivityBlocks::Block> join_bundles(const Space &space) {
  const SlotLayout &layout = space.layout();
  const std::size_t least_cells =
      std::max<std::size_t>(least_slots, space.n_slots() / space.n_components() / most_blocks) /
      power(space.degree(), space.dimension());
  std::vector<ActivityBlocks::Block> blocks;
  for (std::size_t i = 0; i + 1 < layout.bundle_starts.size(); ++i) {
    const auto [batch, part, tier] = layout.bundle_starts[i];
    if (blocks.empty() || blocks.back().tier != tier ||
        layout.batches[batch].first_cell - layout.batches[blocks.back().batches.begin].first_cell >=
            least_cells)
      blocks.push_back({{batch}, {part}, tier});
    blocks.back().batches.end = layout.bundle_starts[i + 1].batch;
    blocks.back().hanging_parts.end = layout.bundle_starts[i + 1].hanging_part;
  }
  return blocks;
}

/// Calls visit(first, count) for the slots that the block may share with another.
template <typename Visit>
void for_rims(const Space &space, const ActivityBlocks::Block &block, const Visit &visit_slots) {
  const SlotLayout &layout = space.layout();
  const auto visit = [&](Index first, Index count) {
    for (int c = 0; c < layout.n_components; ++c)
      visit_slots(first + layout.offset(c), count);
  };
  for (Index number = block.batches.begin; number < block.batches.end; ++number) {
    const kernel::Batch &batch = layout.batches[number];
    const int side = batch.width * space.degree() + 1;
    const Index *rim = &layout.rim[batch.first_rim_index];
    for (int i = 0, n = power(side, space.dimension()) - power(side - 2, space.dimension()); i < n;
         ++i)
      if (i < batch.n_joint_points) {
        visit(rim[1], layout.lanes);
        rim += 2;
      } else {
        for (int lane = 1; lane <= layout.lanes; ++lane)
          visit(rim[lane], 1);
        rim += 1 + layout.lanes;
      }
  }
  for (Index number = block.hanging_parts.begin; number < block.hanging_parts.end; ++number) {
    const kernel::HangingPart &part = layout.hanging_parts[number];
    const int n_nodes = power(space.degree() + 1, part.dimension);
    for (int node = 0; node < n_nodes; ++node) {
      visit(layout.slot_of(part, node), 1);
      visit(layout.masters[part.first_master + node], 1);
    }
  }
}

} // namespace

ActivityBlocks::ActivityBlocks(const Space &space)
    : list(join_bundles(space)), always_active(space.exchange().shared()) {
  const SlotLayout &layout = space.layout();
  if (space.medium().has_dirichlet_values())
    always_active.insert(always_active.end(), layout.dirichlet.begin(), layout.dirichlet.end());

  // Each slot and line remembers the last block that touched it.
  using Number = std::uint16_t;
  constexpr Number nobody = 0xffff;
  std::vector<Number> users(space.n_slots(), nobody), line_users(space.n_slots() / line, nobody);
  std::vector<std::uint8_t> is_border(space.n_slots());
  for (const Index slot : always_active)
    is_border[slot] = 1;
  std::vector<Index> lines;
  for (Number number = 0; Block & block : list) {
    const auto touch = [&](Index first, Index count) {
      for (Index i = first / line; count > 0 && i * line < first + count; ++i)
        if (std::exchange(line_users[i], number) != number)
          lines.push_back(i);
    };
    for (Index i = block.batches.begin; i < block.batches.end; ++i)
      touch(layout.batches[i].first_inner_slot,
            layout.n_components * layout.lanes *
                power(layout.batches[i].width * space.degree() - 1, space.dimension()));
    for_rims(space, block, [&](Index first, Index count) {
      touch(first, count);
      for (Index slot = first; slot < first + count; ++slot)
        if (const Number user = std::exchange(users[slot], number);
            user != number && user != nobody)
          is_border[slot] = 1;
    });
    std::ranges::sort(lines);
    for (const Index i : std::exchange(lines, {}))
      block.slots.append({i * line, (i + 1) * line});
    ++number;
  }
  for (Block &block : list) {
    for (const Range run : block.slots)
      for (Index slot = run.begin; slot < run.end; ++slot)
        if (is_border[slot] != 0)
          block.border.push_back(slot);
  }
}

} // namespace leapwave

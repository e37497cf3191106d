#pragma once

#include <leapwave/space/space.h>

// Some loops take cells out of their patches, one in each lane.
namespace leapwave {

template <typename Condition>
std::vector<int> cells_of(const Space &space, const kernel::Batch &batch,
                          const Condition &is_wanted) {
  const SlotLayout &layout = space.layout();
  const std::size_t count = std::size_t{1} * layout.lanes * power(batch.width, space.dimension());
  std::vector<int> chosen;
  for (const int cell : std::span(layout.cell_at).subspan(batch.first_cell, count))
    if (cell >= 0 && is_wanted(cell))
      chosen.push_back(cell);
  return chosen;
}

/// Hands on as many cells at a time as there are lanes, and then lists their slots. An
/// unused lane works on the first cell's slots, and so needs coefficients of zero.
template <typename AddBatch>
void form_batches(const Space &space, std::span<const int> cells, AlignedVector<Index> &slots,
                  const AddBatch &add_batch) {
  const std::size_t lanes = space.layout().lanes;
  for (std::size_t first = 0; first < cells.size(); first += lanes) {
    const std::span<const int> own = cells.subspan(first, std::min(lanes, cells.size() - first));
    add_batch(own);
    for (int node = 0; node < space.nodes_per_cell(); ++node)
      for (std::size_t lane = 0; lane < lanes; ++lane)
        slots.push_back(space.slots_of(own[lane < own.size() ? lane : 0])[node]);
  }
}

} // namespace leapwave

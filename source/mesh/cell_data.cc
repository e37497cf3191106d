#include <leapwave/base/communicator.h>
#include <leapwave/base/parallel.h>
#include <leapwave/mesh/cell_data.h>

#include <algorithm>
#include <numeric>

namespace leapwave {
namespace {

struct RankRange {
  int rank;
  Cell first, last;
};

/// Sends `counts[rank]` items from `starts[rank]` on to each rank.
template <typename T>
std::vector<T> send_items(const std::vector<T> &items, std::size_t item_length,
                          const std::vector<int> &counts, const std::vector<int> &starts,
                          const std::vector<int> &n_incoming) {
  std::vector<int> places(n_incoming.size() + 1);
  std::partial_sum(n_incoming.begin(), n_incoming.end(), places.begin() + 1);
  std::vector<T> received(places.back() * item_length);
  MPI_Datatype item = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(static_cast<int>(item_length * sizeof(T)), MPI_BYTE, &item);
  MPI_Type_commit(&item);
  MPI_Alltoallv(items.data(), counts.data(), starts.data(), item, received.data(),
                n_incoming.data(), places.data(), item, parallel::communicator());
  MPI_Type_free(&item);
  return received;
}

CellData send_cells(const CellData &data, const std::vector<int> &counts,
                    const std::vector<int> &starts) {
  std::vector<int> n_incoming(counts.size());
  MPI_Alltoall(counts.data(), 1, MPI_INT, n_incoming.data(), 1, MPI_INT, parallel::communicator());
  CellData received{
      data.values_per_cell, send_items(data.cells, 1, counts, starts, n_incoming), {}};
  if (data.values_per_cell > 0)
    received.values = send_items(data.values, data.values_per_cell, counts, starts, n_incoming);
  return received;
}

CellData sorted_on_this_rank(const CellData &data) {
  std::vector<std::size_t> order(data.cells.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, &Cell::starts_before, [&](std::size_t i) { return data.cells[i]; });
  CellData sorted{data.values_per_cell, {}, {}};
  sorted.values.reserve(data.values.size());
  for (const std::size_t i : order) {
    sorted.cells.push_back(data.cells[i]);
    sorted.values.insert(sorted.values.end(), data.of(i), data.of(i + 1));
  }
  return sorted;
}

} // namespace

std::pair<std::size_t, std::size_t> CellData::overlapping(const Cell &cell) const {
  const auto first = std::partition_point(
      cells.begin(), cells.end(), [&](const Cell &other) { return other.ends_before(cell); });
  // Most ranges are short, so the end is sought by doubling.
  std::ptrdiff_t reach = 1;
  while (reach < cells.end() - first && !cell.ends_before(first[reach]))
    reach *= 2;
  const auto last =
      std::partition_point(first, first + std::min(reach, cells.end() - first),
                           [&](const Cell &other) { return !cell.ends_before(other); });
  return {first - cells.begin(), last - cells.begin()};
}

CellData with_own_levels(std::vector<Cell> cells) {
  CellData data{1, std::move(cells), {}};
  for (const Cell &cell : data.cells)
    data.values.push_back(cell.level);
  return data;
}

CellData fetch(CellData data, const std::vector<Cell> &cells) {
  const int n_ranks = parallel::n_ranks();
  if (n_ranks == 1)
    return data;
  std::vector<RankRange> mine;
  if (!cells.empty())
    mine.push_back({parallel::rank(), cells.front(), cells.back()});
  std::vector<int> counts(n_ranks), starts(n_ranks);
  for (const RankRange &range : parallel::gather(mine)) {
    starts[range.rank] = static_cast<int>(data.overlapping(range.first).first);
    counts[range.rank] = static_cast<int>(data.overlapping(range.last).second) - starts[range.rank];
  }
  return send_cells(data, counts, starts);
}

CellData sorted_along_curve(CellData data) {
  data = sorted_on_this_rank(data);
  const int n_ranks = parallel::n_ranks();
  if (n_ranks == 1)
    return data;
  // Evenly spaced cells of each rank show where to cut the curve into about equal stretches.
  constexpr std::size_t samples_per_rank = 16;
  std::vector<Cell> samples;
  for (std::size_t i = 0; i < samples_per_rank && !data.cells.empty(); ++i)
    samples.push_back(data.cells[data.cells.size() * i / samples_per_rank]);
  samples = parallel::gather(samples);
  std::ranges::sort(samples, &Cell::starts_before);
  std::vector<int> counts(n_ranks), starts(n_ranks + 1, static_cast<int>(data.cells.size()));
  for (int rank = n_ranks - 1; rank >= 0 && !samples.empty(); --rank) {
    const Cell &cut = samples[samples.size() * rank / n_ranks];
    starts[rank] = static_cast<int>(
        std::ranges::lower_bound(data.cells, cut, &Cell::starts_before) - data.cells.begin());
    counts[rank] = starts[rank + 1] - starts[rank];
  }
  data = send_cells(data, counts, starts);
  return sorted_on_this_rank(data);
}

} // namespace leapwave

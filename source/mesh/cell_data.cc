#include <leapwave/base/parallel.h>
#include <leapwave/mesh/mesh.h>

#include <mpi.h>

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
                n_incoming.data(), places.data(), item, MPI_COMM_WORLD);
  MPI_Type_free(&item);
  return received;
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

CellData Mesh::fetch(CellData data) const {
  const int n_ranks = parallel::n_ranks();
  if (n_ranks == 1)
    return data;
  std::vector<RankRange> mine;
  if (!own_cells.empty())
    mine.push_back({parallel::rank(), own_cells.front(), own_cells.back()});
  std::vector<int> counts(n_ranks), starts(n_ranks), n_incoming(n_ranks);
  for (const RankRange &range : parallel::gather(mine)) {
    starts[range.rank] = static_cast<int>(data.overlapping(range.first).first);
    counts[range.rank] = static_cast<int>(data.overlapping(range.last).second) - starts[range.rank];
  }
  MPI_Alltoall(counts.data(), 1, MPI_INT, n_incoming.data(), 1, MPI_INT, MPI_COMM_WORLD);
  return {data.values_per_cell, send_items(data.cells, 1, counts, starts, n_incoming),
          send_items(data.values, data.values_per_cell, counts, starts, n_incoming)};
}

} // namespace leapwave

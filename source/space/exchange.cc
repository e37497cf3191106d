#include <leapwave/base/parallel.h>
#include <leapwave/space/exchange.h>

#include <mpi.h>

namespace leapwave {
namespace {

constexpr int tag = 4711;

int count_below(const std::vector<std::uint32_t> &entries, std::uint32_t end) {
  const auto is_below = [&](std::uint32_t entry) { return entry < end; };
  return static_cast<int>(std::ranges::partition_point(entries, is_below) - entries.begin());
}

void post_pair(int rank, const double *out, double *in, int count, std::vector<MPI_Request> &open) {
  MPI_Irecv(in, count, MPI_DOUBLE, rank, tag, MPI_COMM_WORLD, &open.emplace_back());
  MPI_Isend(out, count, MPI_DOUBLE, rank, tag, MPI_COMM_WORLD, &open.emplace_back());
}

void wait_for(std::vector<MPI_Request> &open) {
  if (!open.empty())
    MPI_Waitall(static_cast<int>(open.size()), open.data(), MPI_STATUSES_IGNORE);
  open.clear();
}

} // namespace

struct Exchange::Requests {
  std::vector<MPI_Request> open;
  int rank = parallel::rank();
};

Exchange::Exchange(std::vector<NodeNumbering::Neighbour> neighbours)
    : lists(std::move(neighbours)), requests(std::make_unique<Requests>()) {
  for (const auto &neighbour : lists) {
    all_shared.insert(all_shared.end(), neighbour.nodes.begin(), neighbour.nodes.end());
    outgoing.emplace_back(neighbour.nodes.size());
    incoming.emplace_back(neighbour.nodes.size());
  }
  std::ranges::sort(all_shared);
  all_shared.erase(std::unique(all_shared.begin(), all_shared.end()), all_shared.end());
  own.resize(all_shared.size());
}

Exchange::Exchange(Exchange &&) noexcept = default;
Exchange::~Exchange() = default;

void Exchange::post(Index end) const {
  for (std::size_t n = 0; n < lists.size(); ++n)
    if (const int count = count_below(lists[n].nodes, end); count > 0)
      post_pair(lists[n].rank, outgoing[n].data(), incoming[n].data(), count, requests->open);
}

void Exchange::wait() const {
  wait_for(requests->open);
}

void Exchange::start_sum(const double *values, Index end) const {
  for (std::size_t n = 0; n < lists.size(); ++n)
    for (int i = 0, count = count_below(lists[n].nodes, end); i < count; ++i)
      outgoing[n][i] = values[lists[n].nodes[i]];
  post(end);
}

void Exchange::finish_sum(double *values, Index end) const {
  const int n_shared = count_below(all_shared, end);
  for (int i = 0; i < n_shared; ++i)
    own[i] = std::exchange(values[all_shared[i]], 0);
  wait();
  const auto add_neighbours = [&](bool lower) {
    for (std::size_t n = 0; n < lists.size(); ++n)
      if ((lists[n].rank < requests->rank) == lower)
        for (int i = 0, count = count_below(lists[n].nodes, end); i < count; ++i)
          values[lists[n].nodes[i]] += incoming[n][i];
  };
  add_neighbours(true);
  for (int i = 0; i < n_shared; ++i)
    values[all_shared[i]] += own[i];
  add_neighbours(false);
}

void swap_with_neighbours(std::vector<std::pair<int, std::vector<double>>> &messages) {
  const auto outgoing = messages;
  std::vector<MPI_Request> open;
  for (std::size_t n = 0; n < messages.size(); ++n)
    post_pair(messages[n].first, outgoing[n].second.data(), messages[n].second.data(),
              static_cast<int>(messages[n].second.size()), open);
  wait_for(open);
}

} // namespace leapwave

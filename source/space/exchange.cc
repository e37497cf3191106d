#include <leapwave/space/exchange.h>

#include <leapwave/base/communicator.h>
#include <leapwave/base/parallel.h>

#include <utility>

namespace leapwave {
namespace {

constexpr int tag = 4711;

std::span<const std::uint32_t> below(const std::vector<std::uint32_t> &entries, std::uint32_t end) {
  return {entries.begin(),
          std::ranges::partition_point(entries, [&](std::uint32_t entry) { return entry < end; })};
}

} // namespace

struct Messages::Open {
  Lists outgoing, incoming;
  std::vector<MPI_Request> requests;
};

Messages::Messages(Lists outgoing) {
  if (outgoing.empty())
    return;
  open = std::make_unique<Open>();
  open->outgoing = std::move(outgoing);
  for (const auto &[rank, values] : open->outgoing) {
    double *answer = open->incoming.emplace_back(rank, values.size()).second.data();
    if (const int count = static_cast<int>(values.size()); count > 0) {
      MPI_Irecv(answer, count, MPI_DOUBLE, rank, tag, parallel::communicator(),
                &open->requests.emplace_back());
      MPI_Isend(values.data(), count, MPI_DOUBLE, rank, tag, parallel::communicator(),
                &open->requests.emplace_back());
    }
  }
}

Messages::Messages(Messages &&) noexcept = default;
Messages::~Messages() = default;

Messages::Lists Messages::receive() {
  if (!open)
    return {};
  MPI_Waitall(static_cast<int>(open->requests.size()), open->requests.data(), MPI_STATUSES_IGNORE);
  return std::move(open->incoming);
}

Exchange::Exchange(std::vector<NodeNumbering::Neighbour> neighbours)
    : lists(std::move(neighbours)) {
  for (const auto &neighbour : lists)
    all_shared.insert(all_shared.end(), neighbour.nodes.begin(), neighbour.nodes.end());
  std::ranges::sort(all_shared);
  all_shared.erase(std::unique(all_shared.begin(), all_shared.end()), all_shared.end());
}

template <typename Number>
Messages Exchange::start_sum(const Number *values, Index end) const {
  Messages::Lists outgoing;
  for (const auto &[rank, nodes] : lists) {
    const std::span<const Index> sent = below(nodes, end);
    std::ranges::transform(sent, outgoing.emplace_back(rank, sent.size()).second.begin(),
                           [&](Index node) { return values[node]; });
  }
  return Messages(std::move(outgoing));
}

template <typename Number>
void Exchange::finish_sum(Messages messages, Number *values, Index end) const {
  if (lists.empty())
    return;
  const std::span<const Index> summed = below(all_shared, end);
  std::vector<double> own(summed.size());
  for (std::size_t i = 0; i < own.size(); ++i)
    own[i] = std::exchange(values[summed[i]], 0);
  const Messages::Lists incoming = messages.receive();
  const auto add_neighbours = [&, rank = parallel::rank()](bool lower) {
    for (std::size_t n = 0; n < lists.size(); ++n)
      if ((lists[n].rank < rank) == lower)
        for (std::size_t i = 0; i < incoming[n].second.size(); ++i)
          values[lists[n].nodes[i]] += incoming[n].second[i];
  };
  add_neighbours(true);
  for (std::size_t i = 0; i < own.size(); ++i)
    values[summed[i]] += own[i];
  add_neighbours(false);
}

template Messages Exchange::start_sum(const double *, Index) const;
template void Exchange::finish_sum(Messages, double *, Index) const;
template Messages Exchange::start_sum(const float *, Index) const;
template void Exchange::finish_sum(Messages, float *, Index) const;

} // namespace leapwave

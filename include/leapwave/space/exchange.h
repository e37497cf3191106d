#pragma once

#include <leapwave/mesh/forest.h>

#include <algorithm>
#include <memory>

namespace leapwave {

/// Combines the entries of a vector that several ranks hold. Only neighbours communicate.
class Exchange {
public:
  using Index = std::uint32_t;

  explicit Exchange(std::vector<NodeNumbering::Neighbour> neighbours);
  Exchange(Exchange &&) noexcept;
  ~Exchange();

  /// Sums the entries below `end`, which must lead each neighbour's list. All ranks add in the
  /// same order, so that their copies stay equal to the last bit.
  void start_sum(const double *values, Index end) const;
  void finish_sum(double *values, Index end) const;

  template <typename Values>
  void sum(Values &values) const {
    combine(values, [](double a, double b) { return a + b; });
  }

  template <typename Values>
  void maximum(Values &values) const {
    combine(values, [](double a, double b) { return std::max(a, b); });
  }

  const std::vector<NodeNumbering::Neighbour> &neighbours() const { return lists; }
  /// In rising order.
  const std::vector<Index> &shared() const { return all_shared; }

private:
  template <typename Values, typename Operation>
  void combine(Values &values, const Operation &operation) const {
    for (std::size_t n = 0; n < lists.size(); ++n)
      for (std::size_t i = 0; i < lists[n].nodes.size(); ++i)
        outgoing[n][i] = values[lists[n].nodes[i]];
    post(~Index{0});
    wait();
    for (std::size_t n = 0; n < lists.size(); ++n)
      for (std::size_t i = 0; i < lists[n].nodes.size(); ++i) {
        auto &value = values[lists[n].nodes[i]];
        value = static_cast<typename Values::value_type>(operation(value, incoming[n][i]));
      }
  }

  void post(Index end) const;
  void wait() const;

  struct Requests;
  std::vector<NodeNumbering::Neighbour> lists;
  std::vector<Index> all_shared;
  mutable std::vector<std::vector<double>> outgoing, incoming;
  mutable std::vector<double> own;
  std::unique_ptr<Requests> requests;
};

/// Sends each list to its rank, and replaces it with the equally long one that comes back.
void swap_with_neighbours(std::vector<std::pair<int, std::vector<double>>> &messages);

} // namespace leapwave

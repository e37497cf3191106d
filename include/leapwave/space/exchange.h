#pragma once

#include <leapwave/mesh/topology.h>

#include <algorithm>
#include <memory>

namespace leapwave {

/// Sends lists of values to other ranks, each of which answers with an equally long one.
class Messages {
public:
  using Lists = std::vector<std::pair<int, std::vector<double>>>;

  explicit Messages(Lists outgoing);
  Messages(Messages &&) noexcept;
  ~Messages();

  /// Waits for the answers.
  Lists receive();

private:
  struct Open;
  std::unique_ptr<Open> open;
};

/// Combines the entries of a vector that several ranks hold. Only neighbours communicate.
class Exchange {
public:
  using Index = std::uint32_t;

  explicit Exchange(std::vector<NodeNumbering::Neighbour> neighbours);

  /// Sums the entries below `end`, which must lead each neighbour's list. All ranks add in the
  /// same order, so that their copies stay equal to the last bit.
  template <typename Number>
  Messages start_sum(const Number *values, Index end) const;
  template <typename Number>
  void finish_sum(Messages messages, Number *values, Index end) const;
  void sum(double *values, Index end) const { finish_sum(start_sum(values, end), values, end); }

  template <typename Values>
  void sum(Values &values) const {
    combine(values, [](double a, double b) { return a + b; });
  }
  template <typename Values>
  void maximum(Values &values) const {
    combine(values, [](double a, double b) { return std::max(a, b); });
  }

  const std::vector<NodeNumbering::Neighbour> &neighbours() const { return lists; }
  /// The entries rise.
  const std::vector<Index> &shared() const { return all_shared; }

private:
  template <typename Values, typename Operation>
  void combine(Values &values, const Operation &operation) const {
    Messages::Lists outgoing;
    for (const auto &[rank, nodes] : lists)
      for (std::vector<double> &list = outgoing.emplace_back(rank, 0).second;
           const Index node : nodes)
        list.push_back(values[node]);
    const Messages::Lists incoming = Messages(std::move(outgoing)).receive();
    for (std::size_t n = 0; n < lists.size(); ++n)
      for (std::size_t i = 0; i < lists[n].nodes.size(); ++i) {
        auto &value = values[lists[n].nodes[i]];
        value = static_cast<typename Values::value_type>(operation(value, incoming[n].second[i]));
      }
  }

  std::vector<NodeNumbering::Neighbour> lists;
  std::vector<Index> all_shared;
};

} // namespace leapwave

#pragma once

#include <cstddef>
#include <cstring>
#include <functional>
#include <limits>
#include <memory>
#include <span>
#include <vector>

namespace leapwave {

/// Starts MPI and p4est unless the caller already has, and ends what it started.
class ParallelSession {
public:
  ParallelSession(int &argc, char **&argv);
  ~ParallelSession();

private:
  struct State;
  std::unique_ptr<State> state;
};

/// These operations are collective over the ranks of communicator().
namespace parallel {

int rank();
int n_ranks();
inline bool is_root() {
  return rank() == 0;
}

double sum(double value);
double max(double value);
double min(double value);
bool any(bool value);
void sum(std::span<double> values);
void min(std::span<double> values);

/// Runs work that does not communicate. If it throws on some rank, every rank throws the lowest
/// such rank's error, so that all leave together and one message is printed.
void together(const std::function<void()> &work);

/// Does as together(), but only rank 0 does the work.
void on_root(const std::function<void()> &work);

/// Ends all ranks from one of them.
[[noreturn]] void abort(int status);

/// MPI counts the items of a message in an int.
inline constexpr std::size_t largest_count = std::numeric_limits<int>::max();

/// Every rank's bytes on every rank, in as many messages of `most_at_once` bytes as it takes.
std::vector<char> gather_bytes(const void *data, std::size_t n_bytes,
                               std::size_t most_at_once = largest_count);

/// Every rank's items, in the order of the ranks, on every rank.
template <typename T>
std::vector<T> gather(const std::vector<T> &items) {
  const std::vector<char> bytes = gather_bytes(items.data(), items.size() * sizeof(T));
  std::vector<T> all(bytes.size() / sizeof(T));
  if (!all.empty())
    std::memcpy(static_cast<void *>(all.data()), bytes.data(), bytes.size());
  return all;
}

} // namespace parallel
} // namespace leapwave

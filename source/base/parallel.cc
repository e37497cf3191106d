#include <leapwave/base/communicator.h>
#include <leapwave/base/errors.h>
#include <leapwave/base/parallel.h>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <string>
#include <utility>

namespace leapwave::parallel {
namespace {

MPI_Comm current = MPI_COMM_WORLD;

void reduce(std::span<double> values, MPI_Op operation) {
  do {
    const std::size_t count = std::min(values.size(), largest_count);
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(count), MPI_DOUBLE, operation,
                  communicator());
    values = values.subspan(count);
  } while (!values.empty());
}

double reduce(double value, MPI_Op operation) {
  reduce({&value, 1}, operation);
  return value;
}

} // namespace

MPI_Comm communicator() {
  return current;
}

Scope::Scope(MPI_Comm inner) : outer(std::exchange(current, inner)) {}

Scope::~Scope() {
  current = outer;
}

int rank() {
  int result = 0;
  MPI_Comm_rank(communicator(), &result);
  return result;
}

int n_ranks() {
  int result = 0;
  MPI_Comm_size(communicator(), &result);
  return result;
}

double sum(double value) {
  return reduce(value, MPI_SUM);
}
double max(double value) {
  return reduce(value, MPI_MAX);
}
double min(double value) {
  return reduce(value, MPI_MIN);
}
bool any(bool value) {
  return max(value ? 1 : 0) > 0;
}
void sum(std::span<double> values) {
  reduce(values, MPI_SUM);
}
void min(std::span<double> values) {
  reduce(values, MPI_MIN);
}

void together(const std::function<void()> &work) {
  constexpr char bad_input = 'i', failed_run = 'r';
  std::string report;
  try {
    work();
  } catch (const InputError &error) {
    report = bad_input + std::string(error.what());
  } catch (const std::bad_alloc &) {
    report = failed_run + std::string("Out of memory. Use a coarser mesh or more machines.");
  } catch (const std::exception &error) {
    report = failed_run + std::string(error.what());
  }
  const auto first = static_cast<int>(min(report.empty() ? n_ranks() : rank()));
  if (first == n_ranks())
    return;
  const std::vector<char> sent = gather_bytes(report.data(), first == rank() ? report.size() : 0);
  const std::string message(sent.begin() + 1, sent.end());
  if (sent.front() == bad_input)
    throw InputError(message);
  throw RunError(message);
}

void on_root(const std::function<void()> &work) {
  together([&] {
    if (is_root())
      work();
  });
}

void abort(int status) {
  MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

std::vector<char> gather_bytes(const void *data, std::size_t n_bytes, std::size_t most_at_once) {
  const std::uint64_t mine = n_bytes;
  std::vector<std::uint64_t> counts(n_ranks()), starts(n_ranks() + 1);
  MPI_Allgather(&mine, 1, MPI_UINT64_T, counts.data(), 1, MPI_UINT64_T, communicator());
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  std::vector<char> all(starts.back());
  if (all.size() <= most_at_once) {
    const std::vector<int> int_counts(counts.begin(), counts.end()),
        int_starts(starts.begin(), starts.end());
    MPI_Allgatherv(data, static_cast<int>(mine), MPI_CHAR, all.data(), int_counts.data(),
                   int_starts.data(), MPI_CHAR, communicator());
    return all;
  }
  std::copy_n(static_cast<const char *>(data), n_bytes, all.data() + starts[rank()]);
  for (int sender = 0; sender < n_ranks(); ++sender)
    for (std::size_t at = starts[sender]; at < starts[sender + 1]; at += most_at_once) {
      const std::size_t count = std::min<std::size_t>(most_at_once, starts[sender + 1] - at);
      MPI_Bcast(all.data() + at, static_cast<int>(count), MPI_CHAR, sender, communicator());
    }
  return all;
}

} // namespace leapwave::parallel

#include <leapwave/base/callback.h>

#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>

#include <mpi.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <iostream>
#include <thread>

namespace leapwave::parallel {
namespace {

/// A rank that is only slower should arrive in this time, and a stuck job should not wait longer.
constexpr std::chrono::seconds patience{10};
constexpr int status_of_a_failed_run = 3;

enum Outcome { returned, input_error, run_error, other_error, n_outcomes };

/// On MPI_COMM_WORLD, our call could be matched with one that the program's other ranks are in.
MPI_Comm private_communicator() {
  static MPI_Comm communicator = [] {
    MPI_Comm copy = MPI_COMM_NULL;
    MPI_Comm_dup(MPI_COMM_WORLD, &copy);
    return copy;
  }();
  return communicator;
}

bool completes_in_time(MPI_Request &request) {
  const auto deadline = std::chrono::steady_clock::now() + patience;
  int is_done = 0;
  while (MPI_Test(&request, &is_done, MPI_STATUS_IGNORE) == MPI_SUCCESS && is_done == 0 &&
         std::chrono::steady_clock::now() < deadline)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  return is_done != 0;
}

} // namespace

void run_callback(const char *name, const std::function<void()> &work) {
  if (n_ranks() == 1)
    return work();
  MPI_Comm communicator = private_communicator();
  Outcome outcome = returned;
  std::exception_ptr failure;
  std::string message;
  const auto note = [&](Outcome kind, const char *what) {
    outcome = kind;
    failure = std::current_exception();
    message = concat(name, " threw on rank ", rank(), ": ", what);
  };
  try {
    work();
  } catch (const InputError &error) {
    note(input_error, error.what());
  } catch (const RunError &error) {
    note(run_error, error.what());
  } catch (const std::exception &error) {
    note(other_error, error.what());
  } catch (...) {
    note(other_error, "an exception that is no std::exception");
  }

  std::array<int, n_outcomes> counts{};
  counts[outcome] = 1;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, counts.data(), n_outcomes, MPI_INT, MPI_SUM, communicator, &request);
  if (failure && !completes_in_time(request)) {
    std::cerr << concat("leapwave: ", message, "\nOther ranks have not returned from it within ",
                        patience.count(),
                        " s and may be waiting for this one, so all are ended. To catch the "
                        "error, throw it on all ranks or after the last collective call.\n")
              << std::flush;
    abort(status_of_a_failed_run);
  }
  MPI_Wait(&request, MPI_STATUS_IGNORE);

  if (counts[outcome] == n_ranks()) {
    if (failure)
      std::rethrow_exception(failure);
    return;
  }
  together([&] {
    if (outcome == input_error)
      throw InputError(message);
    if (failure)
      throw RunError(message);
  });
}

} // namespace leapwave::parallel

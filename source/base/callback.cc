#include <leapwave/base/callback.h>

#include <leapwave/base/communicator.h>
#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <iostream>
#include <memory>
#include <thread>

namespace leapwave::parallel {
namespace {

/// A rank that is only slower should arrive in this time, and a stuck job should not wait longer.
constexpr std::chrono::seconds patience{10};
constexpr int status_of_a_failed_run = 3;

enum Outcome { returned, input_error, run_error, other_error, n_outcomes };

/// On the run's own communicator, our call could be matched with one that the program's other ranks
/// are in. The copy is an attribute of that communicator, and is freed with it.
MPI_Comm private_communicator() {
  static const int key = [] {
    const auto release = [](MPI_Comm, int, void *copy, void *) {
      return MPI_Comm_free(std::unique_ptr<MPI_Comm>(static_cast<MPI_Comm *>(copy)).get());
    };
    int made = 0;
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, release, &made, nullptr);
    return made;
  }();
  MPI_Comm *copy = nullptr;
  int is_found = 0;
  MPI_Comm_get_attr(communicator(), key, static_cast<void *>(&copy), &is_found);
  if (is_found == 0) {
    MPI_Comm_dup(communicator(), copy = new MPI_Comm);
    MPI_Comm_set_attr(communicator(), key, copy);
  }
  return *copy;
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

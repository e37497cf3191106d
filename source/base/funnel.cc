#include <leapwave/base/funnel.h>

#include <leapwave/base/assertion.h>
#include <leapwave/base/communicator.h>
#include <leapwave/base/parallel.h>

#include <exception>

namespace leapwave::parallel {
namespace {

/// No other message of leapwave or deal.II has this tag.
constexpr int tag = 19543;

std::string receive_from(int sender) {
  MPI_Status status;
  MPI_Probe(sender, tag, communicator(), &status);
  int size = 0;
  MPI_Get_count(&status, MPI_CHAR, &size);
  std::string chunk(size, '\0');
  MPI_Recv(chunk.data(), size, MPI_CHAR, sender, tag, communicator(), MPI_STATUS_IGNORE);
  return chunk;
}

} // namespace

void funnel_to_root(const std::function<std::string()> &produce,
                    const std::function<void(const std::string &)> &consume) {
  // A rank that has failed still ends its messages and receives the others', so that none waits.
  std::exception_ptr failure;
  const auto attempt = [&](const auto &work) {
    try {
      if (!failure)
        work();
    } catch (const std::exception &) {
      failure = std::current_exception();
    }
  };
  for (bool has_more = true; has_more;) {
    std::string chunk;
    attempt([&] { chunk = produce(); });
    LEAPWAVE_ASSERT(chunk.size() <= largest_count, "a chunk fits one message");
    has_more = !chunk.empty();
    // A synchronous send keeps the chunks from piling up on rank 0.
    if (!is_root())
      MPI_Ssend(chunk.data(), static_cast<int>(chunk.size()), MPI_CHAR, 0, tag, communicator());
    else if (has_more)
      attempt([&] { consume(chunk); });
  }
  for (int sender = 1; is_root() && sender < n_ranks(); ++sender)
    for (std::string chunk; !(chunk = receive_from(sender)).empty();)
      attempt([&] { consume(chunk); });
  together([&] {
    if (failure)
      std::rethrow_exception(failure);
  });
}

} // namespace leapwave::parallel

#include <leapwave/import/child_process.h>

#include <leapwave/base/errors.h>

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <fstream>

namespace leapwave {
namespace {

/// This marks a complete answer, as the exit status is lost if our caller ignores SIGCHLD.
constexpr std::string_view end_mark = "\nend of the answer\n";

void confine(const Allowance &allowance) {
  // MPI's handlers would print a stack trace, and ours would keep the child alive.
  for (const int signal : {SIGSEGV, SIGBUS, SIGFPE, SIGABRT, SIGINT, SIGTERM, SIGXCPU})
    std::signal(signal, SIG_DFL);
  const int nowhere = ::open("/dev/null", O_WRONLY);
  ::dup2(nowhere, STDOUT_FILENO);
  ::dup2(nowhere, STDERR_FILENO);

  const auto limit = [](auto resource, rlim_t value) {
    const rlimit both{value, value};
    ::setrlimit(resource, &both);
  };
  limit(RLIMIT_CORE, 0);
  limit(RLIMIT_CPU, allowance.seconds);
  if (std::size_t n_pages = 0; std::ifstream("/proc/self/statm") >> n_pages)
    limit(RLIMIT_AS, n_pages * ::sysconf(_SC_PAGESIZE) + allowance.bytes);
}

std::string read_all(int descriptor) {
  std::string bytes;
  std::array<char, 1 << 16> buffer;
  while (true) {
    const ssize_t n = ::read(descriptor, buffer.data(), buffer.size());
    if (n > 0)
      bytes.append(buffer.data(), n);
    else if (n == 0 || errno != EINTR)
      return bytes;
  }
}

} // namespace

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t n = ::write(descriptor, bytes.data(), bytes.size());
    if (n >= 0)
      bytes.remove_prefix(n);
    else if (errno != EINTR)
      return false;
  }
  return true;
}

std::optional<std::string> run_in_child_process(const std::function<std::string()> &work,
                                                const Allowance &allowance) {
  std::array<int, 2> ends{-1, -1};
  const pid_t child = ::pipe(ends.data()) == 0 ? ::fork() : -1;
  const int fork_error = errno;
  if (child == 0) {
    ::close(ends[0]);
    try {
      confine(allowance);
      ::_exit(write_all(ends[1], work()) && write_all(ends[1], end_mark) ? 0 : 1);
    } catch (...) {
      ::_exit(1);
    }
  }
  ::close(ends[1]);
  std::string answer = child > 0 ? read_all(ends[0]) : "";
  ::close(ends[0]);
  if (child < 0)
    throw RunError(std::string("Cannot start a process to read the mesh: ") +
                   std::strerror(fork_error) + ".");
  while (::waitpid(child, nullptr, 0) < 0 && errno == EINTR)
    continue;
  if (!answer.ends_with(end_mark))
    return std::nullopt;
  answer.resize(answer.size() - end_mark.size());
  return answer;
}

} // namespace leapwave

#pragma once

#include <functional>
#include <optional>
#include <string>

namespace leapwave {

struct Allowance {
  std::size_t bytes, seconds;
};

/// Does `work` in a silent copy of this process and returns its result, or nothing if it threw,
/// crashed or used more memory or processor time than allowed. `work` must not use MPI.
std::optional<std::string> run_in_child_process(const std::function<std::string()> &work,
                                                const Allowance &allowance);

/// Writes all of `bytes` to a file descriptor, if it can.
bool write_all(int descriptor, std::string_view bytes);

} // namespace leapwave

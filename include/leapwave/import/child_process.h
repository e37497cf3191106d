#pragma once

#include <functional>
#include <optional>
#include <string>

namespace leapwave {

struct Allowance {
  std::size_t bytes, seconds;
};

/// This allows many times what a library needs for a sound file of this size.
constexpr Allowance allowance_to_read(std::size_t n_bytes) {
  return {(std::size_t{256} << 20) + 100 * n_bytes, 5 + n_bytes / 200'000};
}

/// Does `work` in a silent copy of this process and returns its result, or nothing if it threw,
/// crashed or used more memory or processor time than allowed. `work` must not use MPI.
std::optional<std::string> run_in_child_process(const std::function<std::string()> &work,
                                                const Allowance &allowance);

bool write_all(int descriptor, std::string_view bytes);

} // namespace leapwave

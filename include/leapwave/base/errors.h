#pragma once

#include <stdexcept>

namespace leapwave {

/// The input is wrong. The message names the place, the value and the remedy. Exit status 2.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The run started and cannot go on. Exit status 3.
struct RunError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

} // namespace leapwave

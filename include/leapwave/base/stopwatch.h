#pragma once

#include <chrono>
#include <utility>

namespace leapwave {

/// Adds the wall time of a scope to an account. While an inner one runs, the outer one rests.
class Stopwatch {
public:
  explicit Stopwatch(double &seconds) : outer(current) { switch_to(&seconds); }
  ~Stopwatch() { switch_to(outer); }
  Stopwatch(const Stopwatch &) = delete;

  static double now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
  }

private:
  static void switch_to(double *account) {
    const double time = now(), elapsed = time - std::exchange(since, time);
    if (current != nullptr)
      *current += elapsed;
    current = account;
  }

  static inline double *current = nullptr;
  static inline double since = 0;
  double *outer;
};

} // namespace leapwave

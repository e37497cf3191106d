#pragma once

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace leapwave {

/// While it lives, this thread takes numbers below 10⁻³⁰⁸ for zero. A band of them runs ahead of
/// every wave, and some processors take a hundred times as long over each.
class FlushToZero {
public:
#ifdef __x86_64__
  FlushToZero() : earlier(_mm_getcsr()) {
    _mm_setcsr(earlier | flush_results | flush_operands);
  }
  FlushToZero(const FlushToZero &) = delete;
  ~FlushToZero() {
    _mm_setcsr(earlier);
  }

private:
  static constexpr unsigned flush_results = 0x8000, flush_operands = 0x40;
  unsigned earlier;
#endif
};

} // namespace leapwave

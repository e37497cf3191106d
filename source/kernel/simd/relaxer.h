#pragma once

#include "tensor.h"

namespace leapwave::kernel::LEAPWAVE_SIMD {

/// Memory variables and coefficients are prefetched so many values ahead.
constexpr int ahead = 512;

/// Applies a Relaxation's trapezoid rule to a stream of memory variables.
struct Relaxer {
  explicit Relaxer(const Relaxation &rule)
      : rule(rule), renewal(rule.advances ? 2 : 0), across(1 / (1 + rule.shift * rule.half_step)) {
    for (int l = 0; l < n_relaxations; ++l)
      scales[l] = 1 / (1 + rule.rates[l] * rule.half_step);
  }

  /// `scale` is 1/(1 + r h).
  template <typename Scale>
  LEAPWAVE_INLINE Lanes relax(Scale scale, Lanes x, double *memory) const {
    const Lanes old = load(memory), y = scale * (old + rule.half_step * x);
    store(memory, old + renewal * (y - old));
    __builtin_prefetch(memory + ahead, 1);
    return y;
  }

  const Relaxation rule;
  /// `across` is the scale of the rate α, and `scales` are those of attenuation's.
  double renewal, across, scales[n_relaxations];
};

} // namespace leapwave::kernel::LEAPWAVE_SIMD

#pragma once

#include <leapwave/base/tensor_product.h>

#include <vector>

namespace leapwave {

/// A weighted sum of what a function is at some times.
struct Tap {
  double time, weight;
};
using Stencil = std::vector<Tap>;

/// Weights for an odd number of steps, centred on the present one.
using Weights = std::vector<double>;

/// The weights of one difference operator applied after another.
Weights composed(const Weights &first, const Weights &second);

/// The steps of one Δt. Outside the run a formula may mean nothing, so there a polynomial through
/// the nearest steps stands for it.
struct TimeGrid {
  double step, start, end;
  int order;

  Stencil at(double time, const Weights &weights) const;
  /// The central difference quotient.
  Weights central() const { return {-0.5 / step, 0, 0.5 / step}; }
};

/// Three Gauss points on each half of the unit interval.
const Rule &rule_of_a_step();

} // namespace leapwave

#pragma once

#include <leapwave/base/tensor_product.h>

namespace leapwave {

/// A stencil sums a function's weighted values at some times.
struct TimeWeight {
  double time, weight;
};
using Stencil = std::vector<TimeWeight>;

/// The weights cover an odd number of steps, centred on the present one.
using Weights = std::vector<double>;

Weights composed(const Weights &first, const Weights &second);

/// A formula may mean nothing outside the run, so there the nearest steps are extrapolated.
struct TimeGrid {
  double step, start, end;
  int order;

  Stencil at(double time, const Weights &weights) const;
  Weights central() const { return {-0.5 / step, 0, 0.5 / step}; }
};

/// The rule has three Gauss points on each half of the unit interval.
const Rule &rule_of_a_step();

} // namespace leapwave

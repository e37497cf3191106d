#pragma once

#include <leapwave/space/space.h>

namespace leapwave {

/// The values on the Dirichlet boundary. All calls are collective.
class BoundaryValues {
public:
  /// `start` is the run's.
  BoundaryValues(const Space &space, Formula values, double start);

  bool are_zero() const { return formula.is_zero(); }
  /// In the order of the layout's Dirichlet slots; empty if all are zero. Before the run's start
  /// the formula may mean nothing, so there the values are extrapolated in steps of `time_step`.
  std::vector<double> at(double time, double time_step) const;

private:
  Formula formula;
  double start;
  std::vector<Point> points;
};

} // namespace leapwave

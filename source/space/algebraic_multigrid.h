#pragma once

#include <leapwave/space/poisson.h>

namespace leapwave {

/// Applies one cycle of Trilinos's AMG to a Q1 problem. All calls are collective.
class AlgebraicMultigrid {
public:
  explicit AlgebraicMultigrid(const PoissonProblem &problem);
  ~AlgebraicMultigrid();

  void apply(const Vector &residual, Vector &result);

private:
  struct State;
  std::unique_ptr<State> state;
};

} // namespace leapwave

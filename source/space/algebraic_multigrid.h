#pragma once

#include <leapwave/space/poisson.h>

namespace leapwave {

/// One cycle of Trilinos's AMG on the assembled matrix of a Q1 problem. Collective.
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

#pragma once

#include <leapwave/simulation/progress.h>
#include <leapwave/simulation/solution.h>

namespace leapwave {

/// Compares a run with its companion, and keeps the companion's own sharp figure, which makes the
/// distance a bracket round the true error. Without a companion it does nothing. All calls are
/// collective.
class Measurer {
public:
  Measurer(const Parameters &parameters, Progress &progress)
      : parameters(parameters), progress(progress) {}

  void begin(Solutions &solutions);
  /// Adds a mesh change to the companion's figure.
  void change(Solutions &old, Solutions &next);
  /// `now` is the run's own instant. Returns the figures for the history.
  Measured evaluate(Solutions &solutions, const Instant &now);

private:
  /// Brings the time integrals up to the present, or takes their integrands anew.
  void integrate(Solution &companion, std::unique_ptr<Spline> spline);

  const Parameters &parameters;
  Progress &progress;
};

} // namespace leapwave

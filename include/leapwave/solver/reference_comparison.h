#pragma once

#include <leapwave/solver/error_postprocessor.h>

namespace leapwave {

/// This measures a run's distance to its companion. The companion's own estimate makes that a
/// bracket round the true error. Without a companion it does nothing. All calls are collective.
class ReferenceComparison {
public:
  ReferenceComparison(const PlacedShot &shot, const Clock &clock, Summary::Seconds &seconds)
      : shot(shot), clock(clock), seconds(seconds) {}

  void begin(Solutions &solutions);
  void change_mesh(Solutions &old, Solutions &next);
  /// `now` is the run's own solution. Returns the values for the history.
  Measured evaluate(Solutions &solutions, const StepSolution &now);

  double initial_estimate() const { return sharp.total.initial; }
  void serialize(StateArchive &archive);
  void add_to(Summary &summary) const { summary.measured = largest; }

private:
  /// Brings the time integrals up to the present, or takes their integrands anew.
  void integrate(Solution &companion, std::unique_ptr<Spline> spline);

  const PlacedShot &shot;
  const Clock &clock;
  Summary::Seconds &seconds;
  SharpAccumulator sharp;
  double integrated_time = shot.settings.time.start;
  Measured largest;
};

} // namespace leapwave

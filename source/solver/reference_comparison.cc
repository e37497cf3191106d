#include <leapwave/solver/reference_comparison.h>

#include <leapwave/base/stopwatch.h>

namespace leapwave {

void ReferenceComparison::integrate(Solution &companion, std::unique_ptr<Spline> spline) {
  const double time = spline->knot.time;
  const double elapsed = time - std::exchange(integrated_time, time);
  sharp.integrate(companion.estimator, std::move(spline), elapsed, true);
}

void ReferenceComparison::begin(Solutions &solutions) {
  Solution *companion = solutions.companion();
  if (companion == nullptr)
    return;
  const Stopwatch watch(seconds.estimation);
  const StepSolution now = companion->integrator.observe(clock.time());
  std::unique_ptr<Spline> spline = companion->integrator.spline(now);
  sharp.begin(companion->estimator, *spline, shot.given, shot.onset < shot.settings.time.start);
  integrate(*companion, std::move(spline));
}

void ReferenceComparison::change_mesh(Solutions &old, Solutions &next) {
  Solution *from = old.companion(), *to = next.companion();
  if (from == nullptr)
    return;
  const StepSolution before = from->integrator.observe(clock.time()),
                     after = to->integrator.observe(clock.time());
  std::unique_ptr<Spline> old_spline = from->integrator.spline(before),
                          spline = to->integrator.spline(after);
  const MeshPair pair(from->space(), to->space());
  MeshDifference difference(pair, from->estimator.elliptic, to->estimator.elliptic);
  sharp.add_change(difference, *old_spline, *spline, to->estimator);
  integrate(*from, std::move(old_spline));
  integrate(*to, std::move(spline));
}

Measured ReferenceComparison::evaluate(Solutions &solutions, const StepSolution &now) {
  Solution *companion = solutions.companion();
  if (companion == nullptr)
    return {};
  const Stopwatch watch(seconds.estimation);
  const StepSolution better = companion->integrator.observe(now.time);
  std::unique_ptr<Spline> spline = companion->integrator.spline(better);
  sharp.measure_moment(companion->estimator, *spline);
  integrate(*companion, std::move(spline));
  const SharpBound parts = sharp.conclude();
  const double own_estimate = accumulated(parts) + parts.elliptic_displacement;

  const Embedding embedding(solutions.main().space(), companion->space());
  const Norms &norms = companion->estimator.norms();
  // At a point source neither solution has an error of finite energy.
  const bool is_singular = !shot.given.sources.empty() && shot.given.source_width == 0;
  const auto distance = [&](Norm norm, const Vector &own, const Vector &other) {
    Vector difference = embedding.raise(own);
    mix(-1, other, 1, difference);
    return is_singular ? norms.norm(norm, difference) : norms.whole_norm(norm, difference);
  };
  const double displacement = distance(Norm::energy, now.displacement(), better.displacement());
  const double velocity = distance(Norm::l2, now.true_velocity(), better.true_velocity());

  const auto raise = [](std::optional<double> &kept, double value) {
    kept = std::max(value, kept.value_or(0));
  };
  raise(largest.displacement, displacement);
  raise(largest.velocity, velocity);
  raise(largest.lower, displacement - own_estimate);
  raise(largest.upper, displacement + own_estimate);
  return {displacement, velocity, largest.lower, largest.upper, {}};
}

void ReferenceComparison::serialize(StateArchive &archive) {
  leapwave::serialize(archive, "companion.", sharp);
  archive("companion.integrated_time", integrated_time);
  archive("measured.displacement", largest.displacement);
  archive("measured.velocity", largest.velocity);
  archive("measured.lower", largest.lower);
  archive("measured.upper", largest.upper);
}

} // namespace leapwave

#include <leapwave/simulation/measurer.h>

#include <leapwave/simulation/stopwatch.h>
#include <leapwave/space/interpolation.h>

namespace leapwave {

void Measurer::integrate(Solution &companion, std::unique_ptr<Spline> spline) {
  const double time = spline->knot.time;
  const double elapsed = time - std::exchange(progress.companion.integrated_time, time);
  progress.companion.sharp.integrate(companion.estimator, std::move(spline), elapsed, true);
}

void Measurer::begin(Solutions &solutions) {
  Solution *companion = solutions.companion();
  if (companion == nullptr)
    return;
  const Stopwatch watch(progress.summary.seconds.estimation);
  const Instant now = companion->scheme.observe(progress.clock.time());
  std::unique_ptr<Spline> spline = companion->scheme.spline(now);
  progress.companion.sharp.begin(companion->estimator, *spline, parameters);
  integrate(*companion, std::move(spline));
}

void Measurer::change(Solutions &old, Solutions &next) {
  Solution *from = old.companion(), *to = next.companion();
  if (from == nullptr)
    return;
  const Instant before = from->scheme.observe(progress.clock.time()),
                after = to->scheme.observe(progress.clock.time());
  std::unique_ptr<Spline> old_spline = from->scheme.spline(before),
                          spline = to->scheme.spline(after);
  const MeshPair pair(from->space(), to->space());
  MeshDifference difference(pair, from->estimator.functionals, to->estimator.functionals);
  progress.companion.sharp.add_change(difference, *old_spline, *spline, to->estimator);
  integrate(*from, std::move(old_spline));
  integrate(*to, std::move(spline));
}

Measured Measurer::evaluate(Solutions &solutions, const Instant &now) {
  Solution *companion = solutions.companion();
  if (companion == nullptr)
    return {};
  const Stopwatch watch(progress.summary.seconds.estimation);
  const Instant better = companion->scheme.observe(now.time);
  std::unique_ptr<Spline> spline = companion->scheme.spline(better);
  progress.companion.sharp.measure_moment(companion->estimator, *spline);
  integrate(*companion, std::move(spline));
  const SharpBound parts = progress.companion.sharp.conclude();
  const double own_figure = accumulated(parts) + parts.elliptic_displacement;

  const Embedding embedding(solutions.main().space(), companion->space());
  const Norms &norms = companion->estimator.norms();
  // At a point source neither solution has an error of finite energy.
  const bool is_singular = !parameters.sources.empty() && parameters.source_width == 0;
  const auto distance = [&](Norm norm, const Vector &own, const Vector &other) {
    Vector difference = embedding.raise(own);
    mix(-1, other, 1, difference);
    return is_singular ? norms.norm(norm, difference) : norms.whole_norm(norm, difference);
  };
  const double displacement = distance(Norm::energy, now.displacement(), better.displacement());
  const double velocity = distance(Norm::l2, now.true_velocity(), better.true_velocity());

  Measured &largest = progress.summary.measured;
  const auto raise = [](std::optional<double> &figure, double value) {
    figure = std::max(value, figure.value_or(0));
  };
  raise(largest.displacement, displacement);
  raise(largest.velocity, velocity);
  raise(largest.lower, displacement - own_figure);
  raise(largest.upper, displacement + own_figure);
  return {displacement, velocity, largest.lower, largest.upper, {}};
}

} // namespace leapwave

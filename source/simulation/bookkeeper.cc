#include <leapwave/simulation/bookkeeper.h>

#include <leapwave/base/assertion.h>
#include <leapwave/base/parallel.h>
#include <leapwave/simulation/evaluation.h>
#include <leapwave/simulation/stopwatch.h>

namespace leapwave {

const Instant &Bookkeeper::instant(Solution &solution) {
  if (!now)
    now = solution.scheme.observe(progress.clock.time());
  LEAPWAVE_ASSERT(now->u == &solution.scheme.displacement(), "the instant is of this solution");
  return *now;
}

Spline &Bookkeeper::spline(Solution &solution) {
  if (!spline_now)
    spline_now = solution.scheme.spline(instant(solution));
  return *spline_now;
}

std::unique_ptr<Spline> Bookkeeper::take_spline(Solution &solution) {
  spline(solution);
  return std::move(spline_now);
}

void Bookkeeper::forget() {
  spline_now.reset();
  now.reset();
  previous.reset();
  sharp_moment.reset();
}

void Bookkeeper::begin(Solution &solution) {
  const Stopwatch watch(progress.summary.seconds.estimation);
  Estimator &estimator = solution.estimator;
  // A velocity too rough for the Gauss rule to see still counts in the lumped norm.
  progress.explained_norm = std::sqrt(2 * energy_of(estimator.norms(), instant(solution))) +
                            std::sqrt(parallel::sum(solution.scheme.squared_speed()));
  if (wants_sharp(parameters)) {
    progress.sharp.begin(estimator, spline(solution), parameters);
    progress.sharp.integrate(estimator, take_spline(solution), 0);
  }
  if (wants_published(parameters) && onset_time(parameters) == parameters.time.start)
    progress.published.begin(estimator, instant(solution), parameters.equation);
}

void Bookkeeper::prepare_step(Solution &solution, bool may_end_slab) {
  const Clock &clock = progress.clock;
  std::optional<Instant> before;
  if (wants_published(parameters) &&
      (may_end_slab || clock.step + 1 >= std::min(progress.next_evaluation, clock.last_step))) {
    const Stopwatch watch(progress.summary.seconds.estimation);
    previous.reset();
    instant(solution);
    before = std::move(now);
  }
  forget();
  previous = std::move(before);
}

void Bookkeeper::integrate(Solution &solution) {
  const Clock &clock = progress.clock;
  if (progress.integrated_step == clock.step)
    return;
  const Stopwatch watch(progress.summary.seconds.estimation);
  const double elapsed = clock.time() - progress.integrated_time;
  LEAPWAVE_ASSERT(elapsed > 0, "the time integrals go forward");
  progress.findings.skipped_steps |= clock.step > progress.integrated_step + 1;
  if (wants_sharp(parameters))
    progress.sharp.integrate(solution.estimator, take_spline(solution), elapsed,
                             parameters.estimation.stride == 0);
  if (wants_published(parameters) && previous)
    progress.published.integrate(solution.estimator, *previous, instant(solution), elapsed);
  previous.reset();
  progress.integrated_step = clock.step;
  progress.integrated_time = clock.time();
}

Instant Bookkeeper::leave(Solution &old) {
  integrate(old);
  instant(old);
  Instant before = std::move(*now);
  forget();
  old.estimator.functionals.forget_solutions();
  return before;
}

void Bookkeeper::arrive(Solution &old, const Instant &before, Solution &next) {
  ++progress.summary.mesh_changes;
  if (!wants_published(parameters) && !wants_sharp(parameters))
    return;
  const MeshPair pair(old.space(), next.space());
  MeshDifference difference(pair, old.estimator.functionals, next.estimator.functionals);
  if (wants_published(parameters))
    progress.published.add_change(difference, before, instant(next));
  if (wants_sharp(parameters)) {
    progress.sharp.add_change(difference, *old.scheme.spline(before), spline(next), next.estimator);
    const Stopwatch watch(progress.summary.seconds.estimation);
    progress.sharp.integrate(next.estimator, take_spline(next), 0);
  }
}

const SharpBound &Bookkeeper::sharp_now(Solution &solution) {
  const Stopwatch watch(progress.summary.seconds.estimation);
  if (!sharp_moment) {
    progress.sharp.measure_moment(solution.estimator, spline(solution));
    integrate(solution);
    spline_now.reset();
    sharp_moment = progress.sharp.conclude();
  }
  return *sharp_moment;
}

HistoryRow Bookkeeper::evaluate(Solution &solution, long longest_stride) {
  Summary &summary = progress.summary;
  const Stopwatch watch(summary.seconds.estimation);
  const Clock &clock = progress.clock;
  const Space &space = solution.space();
  const bool is_start = clock.step == 0;

  HistoryRow row;
  row.step = clock.step;
  row.time = clock.time();
  row.time_step = clock.time_step;
  row.dofs = space.n_dofs();
  row.cells = space.mesh().n_global_cells();
  row.time_levels = solution.discretization().highest_level + 1;
  row.finest_level = space.mesh().finest_level();
  row.mesh_changes = summary.mesh_changes;
  row.repeated_slabs = summary.repeated_slabs;
  // First, as the integrals use up the spline.
  if (wants_sharp(parameters))
    row.sharp = sharp_now(solution);
  integrate(solution);
  row.energy = energy_of(solution.estimator.norms(), instant(solution),
                         row.sharp ? &progress.sharp : nullptr);
  if (wants_published(parameters))
    row.published = progress.published.conclude(solution.estimator, instant(solution), is_start);
  const double before_errors = Stopwatch::now();
  row.error = true_errors(space, instant(solution), parameters.equation, is_start);
  summary.seconds.true_errors += Stopwatch::now() - before_errors;

  keep_largest(summary.error, row.error);
  summary.energy = {is_start ? row.energy : summary.energy.initial, row.energy,
                    std::max(summary.energy.max, row.energy)};
  summary.dofs.max = std::max(summary.dofs.max, row.dofs);
  summary.time_levels = std::max(summary.time_levels, row.time_levels);
  progress.findings.medium_varies_in_cells |=
      parallel::any(!std::ranges::all_of(space.media(), &CellMedium::is_uniform));
  progress.recorded_step = row.step;
  progress.next_evaluation =
      row.step + next_stride(parameters, space.n_dofs(), clock, longest_stride);
  return row;
}

} // namespace leapwave

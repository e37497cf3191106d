#include <leapwave/solver/error_postprocessor.h>

#include <leapwave/base/assertion.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/base/result_parts.h>
#include <leapwave/base/stopwatch.h>
#include <leapwave/space/lumped_norms.h>

namespace leapwave {

ErrorPostprocessor::ErrorPostprocessor(const PlacedShot &shot, const Clock &clock,
                                       Summary::Seconds &seconds)
    : wants_sharp(shot.settings.estimation.functional != FunctionalKind::off &&
                  (shot.settings.estimation.sharp ||
                   shot.settings.mesh_change.strategy == Strategy::tolerance)),
      wants_published(shot.settings.estimation.functional != FunctionalKind::off &&
                      shot.settings.estimation.published),
      shot(shot), clock(clock), seconds(seconds) {}

const StepSolution &ErrorPostprocessor::step_solution(Solution &solution) {
  if (!now)
    now = solution.integrator.observe(clock.time());
  LEAPWAVE_ASSERT(now->u == &solution.integrator.displacement(),
                  "the step solution is of this solution");
  return *now;
}

Spline &ErrorPostprocessor::spline(Solution &solution) {
  if (!spline_now)
    spline_now = solution.integrator.spline(step_solution(solution));
  return *spline_now;
}

std::unique_ptr<Spline> ErrorPostprocessor::take_spline(Solution &solution) {
  spline(solution);
  return std::move(spline_now);
}

void ErrorPostprocessor::forget() {
  spline_now.reset();
  now.reset();
  previous.reset();
  sharp_moment.reset();
}

void ErrorPostprocessor::begin(Solutions &solutions) {
  Solution &solution = solutions.main();
  const Stopwatch watch(seconds.estimation);
  Estimator &estimator = solution.estimator;
  findings.data_miss_the_boundary = solutions.data_miss_the_boundary;
  const bool had_lead_in = shot.onset < settings.time.start;
  if (wants_sharp) {
    sharp.begin(estimator, spline(solution), shot.given, had_lead_in);
    sharp.integrate(estimator, take_spline(solution), 0);
  }
  if (wants_published && !had_lead_in)
    published.begin(estimator, step_solution(solution), shot.given);
}

void ErrorPostprocessor::prepare_step(Solution &solution, bool may_end_slab) {
  std::optional<StepSolution> before;
  if (wants_published &&
      (may_end_slab || clock.step + 1 >= std::min(next_evaluation, clock.last_step))) {
    const Stopwatch watch(seconds.estimation);
    previous.reset();
    step_solution(solution);
    before = std::move(now);
  }
  forget();
  previous = std::move(before);
}

void ErrorPostprocessor::integrate(Solution &solution) {
  if (integrated_step == clock.step)
    return;
  const Stopwatch watch(seconds.estimation);
  const double elapsed = clock.time() - integrated_time;
  LEAPWAVE_ASSERT(elapsed > 0, "the time integrals go forward");
  findings.skipped_steps |= clock.step > integrated_step + 1;
  if (wants_sharp)
    sharp.integrate(solution.estimator, take_spline(solution), elapsed,
                    settings.estimation.stride == 0);
  if (wants_published && previous)
    published.integrate(solution.estimator, *previous, step_solution(solution), elapsed);
  previous.reset();
  integrated_step = clock.step;
  integrated_time = clock.time();
}

void ErrorPostprocessor::change_mesh(Solution &old, Solution &next) {
  integrate(old);
  step_solution(old);
  const StepSolution before = std::move(*now);
  forget();
  old.estimator.elliptic.forget_solutions();

  if (!wants_published && !wants_sharp)
    return;
  const MeshPair pair(old.space(), next.space());
  MeshDifference difference(pair, old.estimator.elliptic, next.estimator.elliptic);
  if (wants_published)
    published.add_change(difference, before, step_solution(next));
  if (wants_sharp) {
    sharp.add_change(difference, *old.integrator.spline(before), spline(next), next.estimator);
    const Stopwatch watch(seconds.estimation);
    sharp.integrate(next.estimator, take_spline(next), 0);
  }
}

const SharpBound &ErrorPostprocessor::sharp_now(Solution &solution) {
  const Stopwatch watch(seconds.estimation);
  if (!sharp_moment) {
    sharp.measure_moment(solution.estimator, spline(solution));
    integrate(solution);
    spline_now.reset();
    sharp_moment = sharp.conclude();
  }
  return *sharp_moment;
}

HistoryRow ErrorPostprocessor::evaluate(Solution &solution, long longest_stride) {
  const Stopwatch watch(seconds.estimation);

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

  // This comes first, as the integrals use up the spline.
  if (wants_sharp)
    row.sharp = sharp_now(solution);
  integrate(solution);
  row.energy =
      energy_of(solution.estimator.norms(), step_solution(solution), row.sharp ? &sharp : nullptr);
  if (wants_published)
    row.published = published.conclude(solution.estimator, step_solution(solution), is_start);
  const double before_errors = Stopwatch::now();
  row.error = true_errors(space, step_solution(solution), shot.given, is_start);
  seconds.true_errors += Stopwatch::now() - before_errors;

  for (const auto &[name, part] : error_parts)
    largest_errors.*part = std::max(largest_errors.*part, row.error.*part);
  energy = {is_start ? row.energy : energy.initial, row.energy, std::max(energy.max, row.energy)};
  most_dofs = std::max(most_dofs, row.dofs);
  most_time_levels = std::max(most_time_levels, row.time_levels);
  findings.medium_varies_in_cells |=
      parallel::any(!std::ranges::all_of(space.media(), &CellMedium::is_uniform));
  recorded_step = row.step;
  next_evaluation = row.step + next_stride(shot, space.n_dofs(), clock, longest_stride);
  return row;
}

double ErrorPostprocessor::energy_norm(Solution &solution) {
  const double norm = step_solution(solution).energy_norm(solution.estimator.norms());
  if (!gauss_rule_inflates_energy(solution.space()))
    energy.max = std::max(energy.max, norm * norm / 2);
  return norm;
}

void ErrorPostprocessor::merge_evaluation_with(long step) {
  if (settings.estimation.stride == 0 && next_evaluation < step &&
      3 * (step - next_evaluation) < 2 * (next_evaluation - recorded_step))
    next_evaluation = step;
}

void serialize(StateArchive &archive, const std::string &prefix, SharpAccumulator &sharp) {
  using B = SharpBound;
  for (const auto &[name, part] : {std::pair{"displacement", &B::displacement},
                                   {"velocity", &B::velocity},
                                   {"initial", &B::initial},
                                   {"space", &B::space},
                                   {"time", &B::time},
                                   {"data", &B::data},
                                   {"mesh_change", &B::mesh_change},
                                   {"elliptic_displacement", &B::elliptic_displacement},
                                   {"elliptic_velocity", &B::elliptic_velocity}})
    archive(prefix + name, sharp.total.*part);
  archive(prefix + "space_rate", sharp.space_rate);
  archive(prefix + "time_rate", sharp.time_rate);
  archive(prefix + "data_rate", sharp.data_rate);
  archive(prefix + "acceleration_energy", sharp.offset_norm);
}

void ErrorPostprocessor::serialize(StateArchive &archive) {
  leapwave::serialize(archive, "sharp.", sharp);
  for (const auto &[name, part] : published_parts) {
    archive(concat("published.", name), published.total.*part);
    archive(concat("published.mean.", name), published.last_means.*part);
  }
  archive("published.last_alpha1", published.last_alpha1);
  archive("published.first_half_step", published.first_half_step);
  archive("findings.skipped_steps", findings.skipped_steps);
  archive("findings.medium_varies_in_cells", findings.medium_varies_in_cells);
  archive("findings.data_miss_the_boundary", findings.data_miss_the_boundary);
  archive("energy.initial", energy.initial);
  archive("energy.final", energy.final);
  archive("energy.max", energy.max);
  archive("integrated_step", integrated_step);
  archive("integrated_time", integrated_time);
  archive("recorded_step", recorded_step);
  archive("next_evaluation", next_evaluation);
  for (const auto &[name, part] : error_parts)
    archive(concat("error.", name), largest_errors.*part);
  archive("time_levels", most_time_levels);
  archive("dofs.max", most_dofs);
}

void ErrorPostprocessor::add_to(Summary &summary) const {
  summary.error = largest_errors;
  summary.energy = energy;
  summary.dofs.max = most_dofs;
  summary.time_levels = most_time_levels;
  if (wants_sharp && recorded_step >= 0)
    summary.sharp = sharp.total;
  if (wants_published && recorded_step >= 0)
    summary.published = published.total;
  const EstimatorChoice &functional = shot.setup.functional;
  summary.caveats =
      list_caveats(settings, shot.given, shot.setup.medium,
                   functional.plug_in && functional.kind != FunctionalKind::kelly, findings);
}

} // namespace leapwave

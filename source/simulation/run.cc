#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/input/limits.h>
#include <leapwave/simulation/evaluation.h>
#include <leapwave/simulation/run.h>
#include <leapwave/simulation/stopwatch.h>
#include <leapwave/stepping/instability.h>

namespace leapwave {
namespace {

constexpr long steps_between_checks = 16;
constexpr double seconds_between_checkpoints = 600;

} // namespace

Run::Run(const Domain &domain, Console &console, const Hooks &hooks)
    : domain(domain), parameters(domain.parameters), console(console), hooks(hooks),
      progress(parameters), counted_until(Stopwatch::now()), last_checkpoint(counted_until) {}

const Instant &Run::instant() {
  if (!now)
    now = present->leapfrog.observe(clock().time());
  return *now;
}

void Run::forget_instant() {
  now.reset();
  sharp_moment.reset();
}

void Run::enter(std::shared_ptr<Slab> slab) {
  present = std::move(slab);
  forget_instant();
  previous.reset();
  const double time_step = present->discretization.time_step;
  if (const double n_steps = clock().n_steps_left(time_step); n_steps > limits::steps)
    parameters.refuse("Time/End", concat("with a time step of ", time_step, " this takes ", n_steps,
                                         " steps, and the limit is ", limits::steps,
                                         ". Check the units of the mesh and of the wave speed."));
  progress.clock.use(time_step);
}

void Run::begin() {
  const Stopwatch watch(seconds().estimation);
  progress.has_begun = true;
  progress.findings.data_miss_the_boundary = present->data_miss_the_boundary;
  progress.next_checkpoint = parameters.checkpoint_interval;
  // A velocity too rough for the Gauss rule to see still counts in the lumped norm.
  progress.explained_norm = std::sqrt(2 * energy_of(present->estimator.norms(), instant())) +
                            std::sqrt(parallel::sum(present->leapfrog.squared_speed()));
  if (wants_sharp(parameters)) {
    progress.sharp.begin(present->estimator, instant());
    progress.sharp.integrate(present->estimator, instant(), 0);
  }
  if (wants_published(parameters))
    progress.published.begin(present->estimator, instant());
  recorder->add_traces(*present, clock().time());
  if (hooks.watch)
    hooks.watch(*this);
}

void Run::resume(Checkpoint checkpoint) {
  const double setup = seconds().setup, total = seconds().total;
  progress.restore(checkpoint.header.numbers);
  seconds().setup += setup;
  seconds().total += total;
  Clock &clock = progress.clock;
  const double time = clock.time(), end = parameters.time.end;
  if (end < time || (end < time + 1e-6 * clock.time_step && end != clock.end))
    parameters.refuse("Time/End", concat("the checkpoint is at t = ", time,
                                         ". Choose a later End, or run without --resume."));
  progress.summary.resumed_from = time;
  progress.next_checkpoint = clock.step + parameters.checkpoint_interval;
  if (!progress.has_begun) {
    clock.end = end;
    return;
  }
  present = restore_slab(domain, std::move(checkpoint), clock);
  if (end == clock.end)
    return;
  const double n_steps = (end - time) / clock.time_step;
  clock.end = end;
  clock.last_step = clock.step + std::max(1L, std::lround(n_steps));
  if (std::abs(n_steps - static_cast<double>(clock.last_step - clock.step)) > 1e-6)
    change_to(discretize(present->space().shared_mesh(),
                         [&](const StepLimits &) { return clock.shortened(clock.time_step); }));
}

void Run::step(bool may_end_slab) {
  const long next = clock().step + 1;
  previous.reset();
  if (wants_published(parameters) &&
      (may_end_slab || next >= std::min(progress.next_evaluation, clock().last_step))) {
    const Stopwatch watch(seconds().estimation);
    instant();
    previous = std::move(now);
  }
  forget_instant();
  const long n_dofs = present->space().n_dofs();
  {
    const Stopwatch watch(seconds().stepping);
    present->leapfrog.step(clock().time());
    ++progress.clock.step;
    progress.dof_steps += static_cast<double>(n_dofs);
    progress.summary.dof_updates += present->leapfrog.n_dof_updates();
    if (may_end_slab || evaluation_is_due() || clock().step % steps_between_checks == 0)
      check_health();
  }
  const Stopwatch watch(seconds().output);
  recorder->add_traces(*present, clock().time());
  console.progress((clock().time() - parameters.time.start) / (clock().end - parameters.time.start),
                   clock().time(), n_dofs, progress.summary.dof_updates);
  if (hooks.watch)
    hooks.watch(*this);
}

/// All that the ranks must agree on between steps goes into one sum.
void Run::check_health() {
  const bool is_late = Stopwatch::now() > last_checkpoint + seconds_between_checkpoints;
  std::array sums{present->leapfrog.squared_speed(), present->leapfrog.take_input(),
                  hooks.stop != nullptr && *hooks.stop != 0 ? 1. : 0., is_late ? 1. : 0.};
  parallel::sum(sums);
  progress.explained_norm += sums[1];
  stop_requested = sums[2] > 0;
  checkpoint_is_overdue = sums[3] > 0;
  if (!(progress.explained_norm < 1e140))
    throw RunError(concat("At t = ", clock().time(),
                          " the data are too large: the energy would overflow. Choose other units, "
                          "or a smaller amplitude."));
  if (!is_unstable(std::sqrt(sums[0]),
                   std::max(progress.explained_norm, progress.control.expected_norm)))
    return;
  std::string message = describe_instability(present->discretization, present->leapfrog,
                                             clock().time(), progress.summary.mesh_changes);
  if (parameters.n_snapshots > 0 && sums[0] < 1e200) {
    recorder->add_snapshot(*present, instant(), progress);
    message += " The last snapshot shows the wave at that time.";
  }
  throw RunError(message);
}

void Run::integrate() {
  if (progress.integrated_step == clock().step)
    return;
  const Stopwatch watch(seconds().estimation);
  const double elapsed = clock().time() - progress.integrated_time;
  progress.findings.skipped_steps |= clock().step > progress.integrated_step + 1;
  if (wants_sharp(parameters))
    progress.sharp.integrate(present->estimator, instant(), elapsed);
  if (wants_published(parameters) && previous)
    progress.published.integrate(present->estimator, *previous, instant(), elapsed);
  previous.reset();
  progress.integrated_step = clock().step;
  progress.integrated_time = clock().time();
}

void Run::change_to(Discretization discretization, const Transfer &transfer) {
  const Stopwatch watch(seconds().mesh_change);
  integrate();
  instant();
  const Instant before = std::move(*now);
  const std::shared_ptr<Slab> old = present;
  old->estimator.functionals.forget_solutions();
  const auto next = std::make_shared<Slab>(std::move(discretization));
  const MeshPair pair(old->space(), next->space());
  if (transfer)
    transfer(*next, *old, pair);
  else
    next->start_from(*old, before, pair);
  enter(next);
  ++progress.summary.mesh_changes;

  MeshDifference difference(pair, old->estimator.functionals, next->estimator.functionals);
  if (wants_published(parameters))
    progress.published.add_change(difference, before, instant());
  if (wants_sharp(parameters)) {
    progress.sharp.add_change(difference, before, instant(), next->estimator);
    const Stopwatch estimating(seconds().estimation);
    progress.sharp.integrate(next->estimator, instant(), 0);
  }
}

const SharpBound &Run::sharp_now() {
  const Stopwatch watch(seconds().estimation);
  integrate();
  if (!sharp_moment)
    sharp_moment = progress.sharp.conclude(present->estimator, instant());
  return *sharp_moment;
}

void Run::add_row(long longest_stride) {
  const Stopwatch watch(seconds().estimation);
  integrate();
  const Space &space = present->space();
  Summary &summary = progress.summary;
  const bool is_start = clock().step == 0;
  HistoryRow row;
  row.step = clock().step;
  row.time = clock().time();
  row.time_step = clock().time_step;
  row.dofs = space.n_dofs();
  row.cells = space.mesh().n_global_cells();
  row.time_levels = present->discretization.highest_level + 1;
  row.finest_level = space.mesh().finest_level();
  row.mesh_changes = summary.mesh_changes;
  row.repeated_slabs = summary.repeated_slabs;
  if (wants_sharp(parameters))
    row.sharp = sharp_now();
  row.energy =
      energy_of(present->estimator.norms(), instant(), row.sharp ? &progress.sharp : nullptr);
  if (wants_published(parameters))
    row.published = progress.published.conclude(present->estimator, instant(), is_start);
  const double before_errors = Stopwatch::now();
  row.error = true_errors(space, instant(), is_start);
  seconds().true_errors += Stopwatch::now() - before_errors;

  keep_largest(summary.error, row.error);
  summary.energy = {is_start ? row.energy : summary.energy.initial, row.energy,
                    std::max(summary.energy.max, row.energy)};
  summary.dofs.max = std::max(summary.dofs.max, row.dofs);
  summary.time_levels = std::max(summary.time_levels, row.time_levels);
  progress.findings.medium_varies_in_cells |=
      parallel::any(!std::ranges::all_of(space.media(), &CellMedium::is_uniform));
  progress.recorded_step = row.step;
  progress.next_evaluation = row.step + next_stride(space, clock(), longest_stride);
  const Stopwatch writing(seconds().output);
  recorder->add_history(row);
}

void Run::record(bool wants_row, long longest_stride) {
  if ((wants_row || evaluation_is_due()) && progress.recorded_step < clock().step)
    add_row(longest_stride);
  if (recorder->snapshot_is_due(progress)) {
    const Stopwatch watch(seconds().output);
    recorder->add_snapshot(*present, instant(), progress);
  }
}

void Run::checkpoint_if_due() {
  const bool is_due = parameters.checkpoint_interval > 0 ? clock().step >= progress.next_checkpoint
                                                         : checkpoint_is_overdue;
  if ((progress.has_begun && clock().finished()) || !(is_due || stop_requested))
    return;
  checkpoint();
  if (stop_requested)
    throw Interrupted();
  write_summary("running");
}

void Run::checkpoint() {
  const Stopwatch watch(seconds().output);
  if (progress.has_begun) {
    progress.explained_norm += parallel::sum(present->leapfrog.take_input());
    // A resumed run has no earlier solutions, and must give the same figures.
    present->estimator.functionals.forget_solutions();
  }
  seconds().total += Stopwatch::now() - counted_until;
  last_checkpoint = counted_until = Stopwatch::now();
  recorder->write_checkpoint(progress.has_begun ? present.get() : nullptr, progress);
  progress.next_checkpoint = clock().step + parameters.checkpoint_interval;
  checkpoint_is_overdue = false;
}

Summary Run::write_summary(const std::string &status, const std::string &message) {
  const double time = Stopwatch::now();
  seconds().total += time - std::exchange(counted_until, time);
  Summary summary = summarise(domain, progress);
  summary.status = status;
  summary.message = message;
  summary.warnings = console.warnings();
  recorder->write_summary(summary);
  return summary;
}

Run::Saved Run::save() {
  Saved saved{progress, present, {}, {}, recorder->mark()};
  if (progress.has_begun) {
    saved.displacement = present->leapfrog.displacement();
    saved.velocity = present->leapfrog.staggered_velocity();
  }
  return saved;
}

void Run::go_back_to(const Saved &saved) {
  const Progress later = std::exchange(progress, saved.progress);
  progress.control = later.control;
  progress.summary.seconds = later.summary.seconds;
  progress.summary.dof_updates = later.summary.dof_updates;
  progress.summary.repeated_slabs = later.summary.repeated_slabs;
  progress.summary.resumed_from = later.summary.resumed_from;
  present = saved.slab;
  forget_instant();
  previous.reset();
  if (progress.has_begun)
    present->leapfrog.start_staggered(clock().time(), saved.displacement, saved.velocity);
  recorder->rewind(saved.mark);
}

} // namespace leapwave

#include <leapwave/simulation/time_loop.h>

#include <leapwave/base/assertion.h>
#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/input/limits.h>
#include <leapwave/simulation/doubts.h>
#include <leapwave/simulation/stopwatch.h>
#include <leapwave/stepping/instability.h>

namespace leapwave {

void check_step_count(const Parameters &parameters, const Clock &clock, double time_step) {
  if (const double n_steps = clock.n_steps_left(time_step); n_steps > limits::steps)
    parameters.refuse("Time/End", concat("with a time step of ", time_step, " this takes ", n_steps,
                                         " steps, and the limit is ", limits::steps,
                                         ". Check the units of the mesh and of the wave speed."));
}

TimeLoop::TimeLoop(std::shared_ptr<Solutions> solutions, const Parameters &parameters,
                   Progress &progress, Recorder &recorder, Console &console, const Hooks &hooks)
    : parameters(parameters), progress(progress), clock(progress.clock),
      seconds(progress.summary.seconds), recorder(recorder), console(console), watcher(hooks.watch),
      present(std::move(solutions)), books(parameters, progress), measurer(parameters, progress),
      watchdog(hooks.stop) {}

void TimeLoop::enter(std::shared_ptr<Solutions> solutions) {
  books.forget();
  present = std::move(solutions);
  check_step_count(parameters, clock, present->time_step());
  progress.clock.use(present->time_step());
  warn_of_ringing(parameters, present->main().discretization(), console);
}

void TimeLoop::begin() {
  LEAPWAVE_ASSERT(!progress.has_begun && clock.step == 0, "a run begins once, at its start");
  progress.has_begun = true;
  progress.findings.data_miss_the_boundary = present->data_miss_the_boundary;
  progress.next_checkpoint = parameters.checkpoint_interval;
  books.begin(present->main());
  measurer.begin(*present);
  watch();
}

void TimeLoop::watch() {
  const Stopwatch watch(seconds.output);
  recorder.add_step(*present, clock);
  if (watcher)
    watcher(moment());
}

void TimeLoop::step(bool may_end_slab) {
  LEAPWAVE_ASSERT(progress.has_begun && !clock.finished(), "steps lie between start and end");
  LEAPWAVE_ASSERT(clock.time_step == present->time_step(), "the clock counts the scheme's steps");
  Solution &main = present->main();
  books.prepare_step(main, may_end_slab);
  {
    const Stopwatch watch(seconds.stepping);
    present->step(clock.time());
    ++progress.clock.step;
    progress.dof_steps += static_cast<double>(main.space().n_dofs());
    progress.summary.dof_updates += main.scheme.take_dof_updates();
    if (may_end_slab || books.evaluation_is_due() || Watchdog::is_due(clock.step))
      check_health();
  }
  console.progress((clock.time() - parameters.time.start) / (clock.end - parameters.time.start),
                   clock.time(), main.space().n_dofs(), progress.summary.dof_updates,
                   main.scheme.awake_share(), parameters.dimension);
  watch();
}

void TimeLoop::check_health() {
  Solution &main = present->main();
  const Watchdog::Health health = watchdog.check(main.scheme, progress);
  if (Solution *companion = present->companion(); companion != nullptr &&
                                                  health == Watchdog::Health::sound &&
                                                  !Watchdog::is_sound(companion->scheme, progress))
    throw RunError(concat("The companion became unstable by t = ", clock.time(),
                          ". Shorten the time step, or set Error estimation/Companion = 0."));
  if (health == Watchdog::Health::sound)
    return;
  std::string message =
      describe_instability(main.scheme, parameters, clock.time(), progress.summary.mesh_changes);
  if (parameters.n_snapshots > 0 && health != Watchdog::Health::overflowed) {
    recorder.add_snapshot(main, books.instant(main), progress);
    message += " The last snapshot shows the wave at that time.";
  }
  throw RunError(message);
}

void TimeLoop::change_to(std::shared_ptr<Solutions> next) {
  const Stopwatch watch(seconds.mesh_change);
  const std::shared_ptr<Solutions> old = present;
  const Instant before = books.leave(old->main());
  enter(std::move(next));
  books.arrive(old->main(), before, present->main());
  measurer.change(*old, *present);
}

void TimeLoop::record(bool wants_row, long longest_stride) {
  const Stopwatch watch(seconds.output);
  Solution &main = present->main();
  if ((wants_row || books.evaluation_is_due()) && progress.recorded_step < clock.step) {
    HistoryRow row = books.evaluate(main, longest_stride);
    row.measured = measurer.evaluate(*present, books.instant(main));
    recorder.add_history(row);
  }
  if (recorder.snapshot_is_due(progress))
    recorder.add_snapshot(main, books.instant(main), progress);
}

void TimeLoop::checkpoint_if_due() {
  const bool is_due = parameters.checkpoint_interval > 0 ? clock.step >= progress.next_checkpoint
                                                         : watchdog.checkpoint_is_overdue();
  if ((progress.has_begun && clock.finished()) || !(is_due || stop_is_requested()))
    return;
  checkpoint();
  if (stop_is_requested())
    throw Interrupted();
  recorder.write_summary(progress, "running");
}

void TimeLoop::checkpoint() {
  const Stopwatch watch(seconds.output);
  books.forget();
  if (progress.has_begun) {
    progress.explained_norm += parallel::sum(present->main().scheme.take_input());
    // A resumed run has no earlier solutions, and must give the same figures.
    present->main().estimator.functionals.forget_solutions();
  }
  recorder.write_checkpoint(progress.has_begun ? present.get() : nullptr, progress);
  progress.next_checkpoint = clock.step + parameters.checkpoint_interval;
  watchdog.note_checkpoint();
}

TimeLoop::Saved TimeLoop::save() {
  return {progress, present, progress.has_begun ? present->states() : std::vector<State>(),
          recorder.mark()};
}

void TimeLoop::go_back_to(const Saved &saved) {
  const Progress later = std::exchange(progress, saved.progress);
  progress.control = later.control;
  progress.summary.seconds = later.summary.seconds;
  progress.summary.dof_updates = later.summary.dof_updates;
  progress.summary.repeated_slabs = later.summary.repeated_slabs;
  progress.summary.resumed_from = later.summary.resumed_from;
  books.forget();
  present = saved.solutions;
  if (progress.has_begun)
    present->start(clock.time(), saved.states);
  recorder.rewind(saved.mark);
}

void TimeLoop::go_back_to_the_start() {
  Saved start{Progress(parameters), nullptr, {}, {progress.origin}};
  start.progress.origin = progress.origin;
  start.progress.control = progress.control;
  // No checkpoint may point to rows that are gone.
  recorder.write_checkpoint(nullptr, start.progress);
  go_back_to(start);
}

} // namespace leapwave

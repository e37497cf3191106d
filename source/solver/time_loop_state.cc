// A run starts, stops, is stored and returns to an earlier time here.

#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/solver/state_transfer.h>
#include <leapwave/solver/time_loop.h>

namespace leapwave {
namespace {

/// A stop was requested, and the checkpoint is taken.
struct Interrupted {};

} // namespace

TimeLoop::TimeLoop(const PlacedShot &shot, MeshStrategy &strategy, const RunOptions &options)
    : shot(shot), strategy(strategy), options(options),
      numbers_at_the_start(serialize({false, false})) {}

NamedNumbers TimeLoop::serialize(StateArchive archive) {
  archive("has_begun", begun);
  archive("clock.step", time.step);
  archive("clock.last_step", time.last_step);
  archive("clock.origin_step", time.origin_step);
  archive("clock.origin_time", time.origin_time);
  archive("clock.end", time.end);
  archive("clock.time_step", time.time_step);
  archive("mesh_changes", mesh_changes);
  archive("dof_steps", dof_steps);
  if (archive.is_checkpoint) {
    archive("repeated_slabs", repeated_slabs);
    archive("dof_updates", dof_updates);
    archive("seconds.total", timings.total);
    archive("seconds.setup", timings.setup);
    archive("seconds.stepping", timings.stepping);
    archive("seconds.estimation", timings.estimation);
    archive("seconds.mesh_change", timings.mesh_change);
    archive("seconds.output", timings.output);
    archive("seconds.true_errors", timings.true_errors);
  }
  own_errors.serialize(archive);
  comparison.serialize(archive);
  stability.serialize(archive);
  strategy.serialize(archive);
  for (Observer *observer : options.observers)
    observer->serialize(archive);
  return std::move(archive.numbers);
}

std::shared_ptr<Solutions> TimeLoop::resume(const RunOptions::Restart &restart) {
  serialize({true, true, restart.numbers});
  const double now = time.time(), end = settings.time.end;
  if (end < now || (end < now + 1e-6 * time.time_step && end != time.end))
    settings.keys.refuse("Time/End", concat("the checkpoint is at t = ", now,
                                            ". Choose a later End, or run without --resume."));
  resumed_from = now;
  next_checkpoint = time.step + options.checkpoint_interval;
  note(concat("Resuming at t = ", now, "."));
  std::shared_ptr<Solutions> solutions = begun ? restart.solutions(time) : nullptr;
  if (begun && end != time.end)
    time.last_step = time.step + std::max(1L, std::lround((end - now) / time.time_step));
  time.end = end;
  return solutions;
}

/// A resumed run may have a later End, which its steps do not divide.
void TimeLoop::fit_step_to_the_end() {
  const double n_steps = (time.end - time.time()) / time.time_step;
  if (std::abs(n_steps - static_cast<double>(time.last_step - time.step)) <= 1e-6)
    return;
  StateTransfer transfer(*present, time.time(), nullptr);
  change_to(transfer.finish(
      shot.setup.discretize(transfer.mesh(), settings.degree,
                            [&](const StepLimits &) { return time.shortened(time.time_step); })));
}

Summary TimeLoop::run(std::shared_ptr<Solutions> first) {
  use(std::move(first));
  for (Observer *observer : options.observers)
    observer->on_start(moment(), begun);
  timings.setup += Stopwatch::now() - counted_until;
  report("running");
  const auto report_failure = [&](const std::exception &error) {
    try {
      report("failed", error.what());
    } catch (const RunError &) {
      // The first error says more, and a full disk would cause both.
    }
  };
  try {
    if (begun)
      fit_step_to_the_end();
    strategy.run(*this);
    tell(&Observer::on_completion, moment());
    checkpoint();
  } catch (const Interrupted &) {
    return report("interrupted");
  } catch (const RunError &error) {
    report_failure(error);
    throw;
  } catch (const InputError &error) {
    report_failure(error);
    if (time.step == 0)
      throw;
    throw RunError(error.what());
  }
  return report("completed");
}

void TimeLoop::count_time() {
  const double now = Stopwatch::now();
  timings.total += now - std::exchange(counted_until, now);
}

Summary TimeLoop::report(const std::string &status, const std::string &message) {
  if (status != "running")
    tell(&Observer::on_stop, time);
  count_time();
  Summary summary;
  own_errors.add_to(summary);
  comparison.add_to(summary);
  summary.status = status;
  summary.message = message;
  summary.dimension = settings.dimension;
  summary.degree = settings.degree;
  summary.order = settings.time.order;
  summary.ranks = parallel::n_ranks();
  summary.steps = time.step;
  summary.time = time.time();
  summary.time_step = time.time_step;
  summary.mesh_changes = mesh_changes;
  summary.repeated_slabs = repeated_slabs;
  summary.resumed_from = resumed_from;
  summary.dofs.mean = time.step > 0 ? dof_steps / static_cast<double>(time.step)
                                    : static_cast<double>(summary.dofs.max);
  summary.dof_updates = dof_updates;
  summary.seconds = timings;
  if (settings.mesh_change.strategy == Strategy::tolerance)
    summary.tolerance = settings.mesh_change.tolerance;
  tell(&Observer::on_summary, summary);
  return summary;
}

void TimeLoop::checkpoint_if_due() {
  const bool is_due =
      options.checkpoint_interval > 0 ? time.step >= next_checkpoint : checkpoint_is_overdue;
  if ((begun && time.finished()) || !(is_due || stop_requested))
    return;
  checkpoint();
  if (stop_requested)
    throw Interrupted();
  report("running");
}

void TimeLoop::checkpoint() {
  own_errors.forget();
  if (begun) {
    stability.collect_input(present->main().integrator);
    // A resumed run has no earlier Poisson solutions to start from, and must give the same bounds.
    present->main().estimator.elliptic.forget_solutions();
  }
  count_time();
  tell(&Observer::on_checkpoint, begun ? present.get() : nullptr, time, serialize({true, false}));
  next_checkpoint = time.step + options.checkpoint_interval;
  last_checkpoint = Stopwatch::now();
  checkpoint_is_overdue = false;
}

TimeLoop::Saved TimeLoop::save() {
  tell(&Observer::on_save);
  return {serialize({false, false}), present, begun ? present->states() : std::vector<State>()};
}

void TimeLoop::go_back_to(const Saved &saved) {
  own_errors.forget();
  serialize({false, true, saved.numbers});
  present = saved.solutions;
  if (begun)
    present->start(time.time(), saved.states);
  tell(&Observer::on_return, false);
}

void TimeLoop::go_back_to_the_start() {
  serialize({false, true, numbers_at_the_start});
  // No checkpoint may point to results that are gone.
  checkpoint();
  present = nullptr;
  tell(&Observer::on_return, true);
}

} // namespace leapwave

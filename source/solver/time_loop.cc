#include <leapwave/solver/time_loop.h>

#include <leapwave/base/assertion.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/problem/limits.h>

namespace leapwave {

namespace {

/// A check costs a third of a step, and an instability needs more steps than these to overflow.
constexpr long steps_between_checks = 16;
constexpr double seconds_between_checkpoints = 600;

} // namespace

void check_step_count(const KeyOrigins &keys, const Clock &clock, double time_step) {
  if (const double n_steps = clock.n_steps_left(time_step); n_steps > limits::steps)
    keys.refuse("Time/End", concat("with a time step of ", time_step, " this takes ", n_steps,
                                   " steps, and the limit is ", limits::steps,
                                   ". Check the units of the mesh and of the wave speed."));
}

void TimeLoop::use(std::shared_ptr<Solutions> solutions) {
  present = std::move(solutions);
  check_step_count(settings.keys, time, present->time_step());
  time.use(present->time_step());
}

void TimeLoop::enter(std::shared_ptr<Solutions> solutions) {
  own_errors.forget();
  use(std::move(solutions));
  tell(&Observer::on_mesh_change, moment());
}

void TimeLoop::begin() {
  LEAPWAVE_ASSERT(!begun && time.step == 0, "a run begins once, at its start");
  begun = true;
  next_checkpoint = options.checkpoint_interval;
  {
    const Stopwatch watch(timings.estimation);
    stability.begin(present->main(), own_errors);
  }
  own_errors.begin(*present);
  comparison.begin(*present);
  tell(&Observer::on_step, moment());
}

void TimeLoop::step(bool may_end_slab) {
  LEAPWAVE_ASSERT(begun && !time.finished(), "steps lie between start and end");
  LEAPWAVE_ASSERT(time.time_step == present->time_step(), "the clock counts the solutions' steps");
  Solution &main = present->main();
  own_errors.prepare_step(main, may_end_slab);
  {
    const Stopwatch watch(timings.stepping);
    present->step(time.time());
    ++time.step;
    dof_steps += static_cast<double>(main.space().n_dofs());
    dof_updates += main.integrator.take_dof_updates();
    if (may_end_slab || own_errors.evaluation_is_due() || time.step % steps_between_checks == 0)
      check_health();
  }
  tell(&Observer::on_step, moment());
}

void TimeLoop::check_health() {
  std::array votes{options.stop != nullptr && *options.stop != 0 ? 1. : 0.,
                   Stopwatch::now() > last_checkpoint + seconds_between_checkpoints ? 1. : 0.};
  parallel::sum(votes);
  stop_requested = votes[0] > 0;
  checkpoint_is_overdue = votes[1] > 0;

  const double expected = strategy.expected_norm();
  if (auto failure = stability.check(present->main(), time.time(), expected, mesh_changes)) {
    if (failure->is_finite)
      tell(&Observer::on_instability, moment(), failure->message);
    throw RunError(failure->message);
  }
  if (const Solution *companion = present->companion();
      companion != nullptr &&
      !stability.is_sound(companion->integrator, std::max(expected, comparison.initial_estimate())))
    throw RunError(concat("The companion became unstable by t = ", time.time(),
                          ". Shorten the time step, or set Error estimation/Companion = 0."));
}

void TimeLoop::change_to(std::shared_ptr<Solutions> next) {
  const Stopwatch watch(timings.mesh_change);
  const std::shared_ptr<Solutions> old = present;
  own_errors.change_mesh(old->main(), next->main());
  comparison.change_mesh(*old, *next);
  use(std::move(next));
  ++mesh_changes;
  tell(&Observer::on_mesh_change, moment());
}

void TimeLoop::end_step(bool wants_evaluation, long longest_stride) {
  if ((wants_evaluation || own_errors.evaluation_is_due()) && !own_errors.has_evaluated()) {
    HistoryRow row = own_errors.evaluate(present->main(), longest_stride);
    row.measured = comparison.evaluate(*present, own_errors.step_solution(present->main()));
    row.mesh_changes = mesh_changes;
    row.repeated_slabs = repeated_slabs;
    tell(&Observer::on_evaluation, row);
  }
  tell(&Observer::on_step_end, moment());
}

} // namespace leapwave

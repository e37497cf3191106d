#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/input/earlier_defaults.h>
#include <leapwave/simulation/doubts.h>
#include <leapwave/simulation/evaluation.h>
#include <leapwave/simulation/fitted_box.h>
#include <leapwave/simulation/handover.h>
#include <leapwave/simulation/overview.h>
#include <leapwave/simulation/simulate.h>
#include <leapwave/simulation/stopwatch.h>
#include <leapwave/simulation/stored_solutions.h>
#include <leapwave/simulation/strategies.h>
#include <leapwave/simulation/traces_strategy.h>

namespace leapwave {
namespace {

/// Evaluates every formula once, on the first mesh.
std::shared_ptr<Solutions> checked_first_solutions(const Model &model, Clock &clock,
                                                   Console &console) {
  const Parameters &parameters = model.parameters;
  if (parameters.mesh_change.strategy == Strategy::tolerance)
    check_tolerance_settings(model);
  std::shared_ptr<Solutions> solutions = first_prescribed_solutions(model);
  const Point inside = model.geometry().centre({});
  for (const auto &exact :
       {parameters.equation.exact_displacement, parameters.equation.exact_velocity})
    for (int c = 0; exact && c < exact->n_components(); ++c)
      exact->component(c)(inside, parameters.time.start);
  solutions->main().estimator.functionals.check();
  print_overview(model, solutions->main().discretization(), console);
  warn_of_the_set_up(model, solutions->main().discretization(), console);
  check_step_count(parameters, clock, solutions->time_step());
  clock.use(solutions->time_step());
  return solutions;
}

/// Returns the checkpoint's solutions, or null if it is from before the first step.
std::shared_ptr<Solutions> resume_from(Checkpoint checkpoint, const Model &model,
                                       Progress &progress) {
  const Parameters &parameters = model.parameters;
  progress.restore(checkpoint.header.numbers);
  Clock &clock = progress.clock;
  const double time = clock.time(), end = parameters.time.end;
  if (end < time || (end < time + 1e-6 * clock.time_step && end != clock.end))
    parameters.refuse("Time/End", concat("the checkpoint is at t = ", time,
                                         ". Choose a later End, or run without --resume."));
  progress.summary.resumed_from = time;
  progress.next_checkpoint = clock.step + parameters.checkpoint_interval;
  if (!progress.has_begun) {
    clock.end = end;
    return nullptr;
  }
  std::shared_ptr<Solutions> solutions = restore(model, std::move(checkpoint), clock);
  if (end != clock.end) {
    clock.last_step = clock.step + std::max(1L, std::lround((end - time) / clock.time_step));
    clock.end = end;
    check_step_count(parameters, clock, clock.time_step);
  }
  return solutions;
}

/// A resumed run may have a later End, which its steps do not divide.
void fit_step_to_the_end(const Model &model, const Clock &clock, TimeLoop &loop) {
  const double n_steps = (clock.end - clock.time()) / clock.time_step;
  if (std::abs(n_steps - static_cast<double>(clock.last_step - clock.step)) <= 1e-6)
    return;
  Handover handover(loop.solutions(), clock.time(), nullptr, model.parameters);
  auto next = std::make_shared<Solutions>(
      model, model.discretize(handover.mesh(), model.parameters.degree, [&](const StepLimits &) {
        return clock.shortened(clock.time_step);
      }));
  handover.start(*next);
  loop.change_to(std::move(next));
}

void record_failure(Recorder &recorder, Progress &progress, const std::string &message) {
  try {
    recorder.write_summary(progress, "failed", message);
  } catch (const RunError &) {
    // The first error says more, and a full disk would cause both.
  }
}

} // namespace

Summary simulate(const Parameters &given, bool resume, Console &console, const Hooks &hooks) {
  if (given.mesh_change.strategy == Strategy::traces)
    return meet_trace_tolerance(given, resume, console, hooks);
  const double started = Stopwatch::now();
  const Parameters parameters = with_fitted_box(
      resume ? with_earlier_defaults(given, stored_identity(given.output_directory)) : given,
      resume, hooks);
  const Model model(parameters,
                    hooks.mesh != nullptr ? *hooks.mesh : import_on_all_ranks(parameters),
                    hooks.estimator);
  warn_of_the_input(model, console);

  Progress progress(parameters);
  std::shared_ptr<Solutions> solutions;
  std::optional<ResultsMark> mark;
  bool had_ended = false;
  if (auto checkpoint = resume ? read_checkpoint(parameters.output_directory, parameters.identity)
                               : std::nullopt) {
    mark = checkpoint->header.mark;
    had_ended = checkpoint->header.finished;
    solutions = resume_from(std::move(*checkpoint), model, progress);
    console.line(concat("Resuming at t = ", progress.clock.time(), "."));
    if (solutions)
      warn_of_the_set_up(model, solutions->main().discretization(), console);
  } else if (resume) {
    console.warning(concat(parameters.output_directory.string(),
                           " holds no checkpoint, so the run starts afresh."));
  }
  if (!solutions)
    solutions = checked_first_solutions(model, progress.clock, console);

  // Only now has the input proved good, so that a mistake leaves earlier results alone.
  Recorder recorder(model, console, mark, started);
  if (!mark)
    progress.origin = recorder.mark().of_files;
  else if (progress.has_begun)
    recorder.restore_maps(*solutions, progress.clock, had_ended && !progress.clock.finished());
  progress.summary.seconds.setup += Stopwatch::now() - started;
  recorder.write_summary(progress, "running");

  TimeLoop loop(std::move(solutions), parameters, progress, recorder, console, hooks);
  try {
    if (progress.has_begun)
      fit_step_to_the_end(model, progress.clock, loop);
    if (parameters.mesh_change.strategy == Strategy::tolerance)
      meet_tolerance(model, progress, loop, console);
    else
      follow_prescribed_mesh(model, progress, loop, hooks.mark);
    if (wants_sharp(parameters))
      warn_of_unresolved_frequencies(model, progress.sharp.total, loop.moment(), console);
    loop.checkpoint();
  } catch (const Interrupted &) {
    return recorder.write_summary(progress, "interrupted");
  } catch (const RunError &error) {
    record_failure(recorder, progress, error.what());
    throw;
  } catch (const InputError &error) {
    record_failure(recorder, progress, error.what());
    if (progress.clock.step == 0)
      throw;
    throw RunError(error.what());
  }
  return recorder.write_summary(progress, "completed");
}

void validate(const Parameters &parameters, Console &console) {
  if (parameters.mesh_change.strategy == Strategy::traces) {
    const Parameters first = first_delivery(parameters);
    console.line("This is the first try at the Tolerance. The search may go on with finer ones.");
    return validate(first, console);
  }
  const Model model(parameters, import_on_all_ranks(parameters));
  warn_of_the_input(model, console);
  Clock clock = Progress(parameters).clock;
  const std::shared_ptr<Solutions> solutions = checked_first_solutions(model, clock, console);
  Solution &main = solutions->main();
  true_errors(main.space(), main.scheme.observe(clock.time()), parameters.equation, true);
  console.line("The input is valid.");
}

} // namespace leapwave

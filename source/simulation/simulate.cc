#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/simulation/evaluation.h>
#include <leapwave/simulation/overview.h>
#include <leapwave/simulation/simulate.h>
#include <leapwave/simulation/stopwatch.h>
#include <leapwave/simulation/strategies.h>

namespace leapwave {
namespace {

/// Evaluates every formula once, on the first mesh.
std::shared_ptr<Slab> checked_first_slab(const Domain &domain, Console &console) {
  const Parameters &parameters = domain.parameters;
  if (parameters.mesh_change.strategy == Strategy::tolerance)
    check_tolerance_settings(parameters);
  std::shared_ptr<Slab> slab = first_prescribed_slab(domain);
  const Point inside = domain.geometry.centre({});
  for (const auto &exact :
       {parameters.equation.exact_displacement, parameters.equation.exact_velocity})
    if (exact)
      (*exact)(inside, parameters.time.start);
  print_overview(slab->discretization, console);
  return slab;
}

void warn_of_the_input(const Domain &domain, Console &console) {
  console.begin_run();
  for (const auto *list : {&domain.parameters.warnings, &domain.coarse.warnings})
    for (const std::string &warning : *list)
      console.warning(warning);
}

void set_up(Run &run, bool resume) {
  const Parameters &parameters = run.parameters;
  std::optional<Checkpoint> checkpoint;
  if (resume)
    checkpoint = read_checkpoint(parameters.output_directory, parameters.identity);
  if (resume && !checkpoint)
    run.console.warning(concat(parameters.output_directory.string(),
                               " holds no checkpoint, so the run starts afresh."));
  std::optional<ResultsMark> mark;
  if (checkpoint) {
    mark = checkpoint->header.mark;
    run.resume(std::move(*checkpoint));
    run.console.line(concat("Resuming at t = ", run.clock().time(), "."));
  }
  if (!run.progress.has_begun)
    run.enter(checked_first_slab(run.domain, run.console));
  run.recorder.emplace(parameters, mark);
  if (!mark)
    run.progress.origin = run.recorder->mark();
}

void record_failure(Run &run, const std::string &message) {
  try {
    run.write_summary("failed", message);
  } catch (const RunError &) {
    // The first error says more, and a full disk would cause both.
  }
}

} // namespace

Summary simulate(const Parameters &parameters, bool resume, Console &console, const Hooks &hooks) {
  const double started = Stopwatch::now();
  const Domain domain(parameters);
  warn_of_the_input(domain, console);
  Run run(domain, console, hooks);
  run.seconds().total = run.seconds().setup = Stopwatch::now() - started;
  {
    const Stopwatch watch(run.seconds().setup);
    set_up(run, resume);
  }
  run.write_summary("running");
  try {
    if (parameters.mesh_change.strategy == Strategy::tolerance)
      meet_tolerance(run);
    else
      follow_prescribed_mesh(run);
    run.checkpoint();
  } catch (const Interrupted &) {
    return run.write_summary("interrupted");
  } catch (const RunError &error) {
    record_failure(run, error.what());
    throw;
  } catch (const InputError &error) {
    record_failure(run, error.what());
    if (run.clock().step == 0)
      throw;
    throw RunError(error.what());
  }
  return run.write_summary("completed");
}

void validate(const Parameters &parameters, Console &console) {
  const Domain domain(parameters);
  warn_of_the_input(domain, console);
  const Hooks none;
  Run run(domain, console, none);
  run.enter(checked_first_slab(domain, console));
  true_errors(run.slab().space(), run.instant(), true);
  console.line("The input is valid.");
}

} // namespace leapwave

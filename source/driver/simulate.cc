#include <leapwave/driver/simulate.h>

#include <leapwave/base/format.h>
#include <leapwave/driver/console_observer.h>
#include <leapwave/driver/fitted_box.h>
#include <leapwave/driver/rerun.h>
#include <leapwave/driver/traces_strategy.h>
#include <leapwave/input/automatic_choices.h>
#include <leapwave/input/layer_settings.h>
#include <leapwave/postprocess/result_files.h>
#include <leapwave/postprocess/snapshots.h>
#include <leapwave/postprocess/traces.h>
#include <leapwave/solver/error_postprocessor.h>
#include <leapwave/solver/time_loop.h>

namespace leapwave {

namespace {

SurveyLayout layout_of(const Parameters &parameters, const CoarseMesh &mesh) {
  SurveyLayout layout{parameters.dimension};
  if (mesh.layer)
    layout.layer_widths = mesh.layer->widths;
  for (const PointSource &source : parameters.shot.sources)
    layout.sources.push_back(source.position);
  for (const Receiver &receiver : parameters.shot.receivers)
    layout.receivers.push_back(receiver.position);
  if (parameters.grid[0] > 0)
    layout.grid.assign(parameters.grid.begin(), parameters.grid.begin() + parameters.dimension);
  layout.traces = parameters.traces;
  layout.n_components = parameters.n_components();
  if (!layout.is_blank())
    layout.box = bounding_box_as_given(mesh);
  return layout;
}

} // namespace

Summary simulate(const Parameters &given, bool resume, Console &console, const Hooks &hooks) {
  if (given.mesh_change.strategy == Strategy::traces)
    return meet_trace_tolerance(given, resume, console, hooks);
  const double started = Stopwatch::now();
  const std::filesystem::path &directory = given.output_directory;
  Parameters parameters = with_fitted_box(
      resume ? with_earlier_defaults(given, stored_identity(directory)) : given, resume, hooks);
  Setup setup(parallel::communicator(), parameters,
              hooks.mesh != nullptr ? *hooks.mesh : import_on_all_ranks(parameters),
              parameters.shot, hooks.estimator);
  if (const LayerShape *layer = setup.medium.layer())
    note_layer_widths(parameters, layer->widths);
  const PlacedShot shot(setup, setup.design);
  warn_of_the_input(parameters, shot, console);

  RunOptions options = hooks.run;
  options.checkpoint_interval = parameters.checkpoint_interval;
  std::optional<Checkpoint> checkpoint =
      resume ? read_checkpoint(directory, parameters.identity) : std::nullopt;
  const std::optional<ResultsMark> mark =
      checkpoint ? std::optional(checkpoint->header.mark) : std::nullopt;
  if (checkpoint)
    options.restart = {checkpoint->header.numbers, [&](const Clock &clock) {
                         return restore(shot, std::move(*checkpoint), clock);
                       }};
  else if (resume)
    console.warning(concat(directory.string(), " holds no checkpoint, so the run starts afresh."));

  const SurveyLayout layout = layout_of(parameters, setup.base.coarse());
  const bool has_companion = parameters.estimation.companion > 0;
  ResultFiles files(directory, parameters.identity, mark.has_value(), [&] {
    return std::make_unique<Results>(directory, saved_parameters_text(parameters),
                                     parameters.trace_columns(), mark, has_companion, layout);
  });
  TraceFiles traces(files, has_companion && !shot.receivers.empty(), hooks.unjudged_receivers,
                    console);
  std::optional<Maps> maps;
  if (!layout.grid.empty())
    options.observers.push_back(
        &maps.emplace(files, setup, layout, checkpoint && checkpoint->header.finished));
  Snapshots snapshots(files, maps ? &*maps : nullptr, parameters.n_snapshots);
  ConsoleObserver printer(parameters, console);
  options.observers.insert(options.observers.end(), {&traces, &snapshots, &printer, &files});
  options.seconds_before = Stopwatch::now() - started;
  return setup.solve(shot, options);
}

void validate(const Parameters &parameters, Console &console) {
  if (parameters.mesh_change.strategy == Strategy::traces) {
    const Parameters first = first_delivery(parameters);
    console.line("This is the first try at the Tolerance. The search may go on with finer ones.");
    return validate(first, console);
  }
  Setup setup(parallel::communicator(), parameters, import_on_all_ranks(parameters),
              parameters.shot);
  const PlacedShot shot(setup, setup.design);
  warn_of_the_input(parameters, shot, console);
  const std::shared_ptr<Solutions> solutions = setup.start(shot, false, false);
  Solution &main = solutions->main();
  print_overview(parameters, main, console);
  warn_of_the_set_up(parameters, shot, main.discretization(), console);
  check_step_count(parameters.keys, Clock::between(parameters.time.start, parameters.time.end),
                   solutions->time_step());
  true_errors(main.space(), main.integrator.observe(parameters.time.start), parameters.shot, true);
  console.line("The input is valid.");
}

} // namespace leapwave

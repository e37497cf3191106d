#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/simulation/doubts.h>
#include <leapwave/simulation/evaluation.h>
#include <leapwave/simulation/recorder.h>
#include <leapwave/simulation/rerun.h>
#include <leapwave/simulation/snapshot_sampler.h>
#include <leapwave/simulation/stopwatch.h>
#include <leapwave/simulation/stored_solutions.h>

namespace leapwave {
namespace {

std::vector<std::string> receiver_names(const Parameters &parameters) {
  std::vector<std::string> names;
  names.reserve(parameters.receivers.size());
  for (const Receiver &receiver : parameters.receivers)
    for (int c = 0; c < parameters.n_components(); ++c)
      names.push_back(parameters.is_elastic() ? concat(receiver.name, '.', "xyz"[c])
                                              : receiver.name);
  return names;
}

SurveyLayout layout_of(const Model &model) {
  const Parameters &parameters = model.parameters;
  const CoarseMesh &mesh = model.base.coarse();
  SurveyLayout layout{parameters.dimension};
  if (mesh.layer)
    layout.layer_widths = mesh.layer->widths;
  for (const PointSource &source : parameters.sources)
    layout.sources.push_back(source.position);
  for (const Receiver &receiver : parameters.receivers)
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

Recorder::Recorder(const Model &model, Console &console, std::optional<ResultsMark> resume_at,
                   double started)
    : model(model), parameters(model.parameters), console(console), layout(layout_of(model)),
      maps(layout.grid.empty() ? std::nullopt
                               : std::optional<Maps>(std::in_place, model.geometry(), layout)),
      results(parameters.output_directory, saved_parameters_text(parameters),
              receiver_names(parameters), resume_at, model.companion != nullptr, layout),
      counted_until(started) {}

void Recorder::restore_maps(const Solutions &solutions, const Clock &clock, bool is_extended) {
  if (!maps)
    return;
  results.with_grid([&](output::GridFiles &files) { maps->sums = files.read_sums(clock.step); });
  // The trapezoid rule gave the last step half its weight.
  if (is_extended)
    maps->add(solutions.main().op().shared_space(), solutions.main().scheme.displacement(),
              clock.time_step / 2);
}

void Recorder::add_step(const Solutions &solutions, const Clock &clock) {
  const double time = clock.time();
  if (maps)
    maps->add(solutions.main().op().shared_space(), solutions.main().scheme.displacement(),
              clock.step == 0 || clock.finished() ? clock.time_step / 2 : clock.time_step);
  solutions.main().receivers.sample(time, solutions.main().scheme.displacement(), trace_rows);
  if (const Solution *companion = solutions.companion())
    companion->receivers.sample(time, companion->scheme.displacement(), companion_rows);
  constexpr std::size_t most_values = 1 << 15, most_rows = 256;
  if (trace_rows.size() >= std::min(most_values, most_rows * (parameters.receivers.size() + 1)))
    flush_traces();
}

void Recorder::flush_traces() {
  if (trace_rows.empty())
    return;
  const auto take_sums = [](std::vector<double> &shares) {
    parallel::sum(shares);
    return std::exchange(shares, {});
  };
  const std::vector<double> own = take_sums(trace_rows), others = take_sums(companion_rows);
  results.add_traces(own);
  results.add_companion_traces(others);
}

/// The snapshots lie evenly from the start to the end, each on its nearest step.
bool Recorder::snapshot_is_due(const Progress &progress) const {
  const Clock &clock = progress.clock;
  if (parameters.n_snapshots <= 1)
    return parameters.n_snapshots == 1 && clock.finished() &&
           progress.snapshots_until < clock.time();
  const auto number = [&](double time) {
    return std::floor((time - parameters.time.start) / (clock.end - parameters.time.start) *
                      (parameters.n_snapshots - 1));
  };
  return number(clock.time() + 0.499 * clock.time_step) > number(progress.snapshots_until);
}

void Recorder::add_snapshot(Solution &solution, const Instant &now, Progress &progress) {
  const Space &space = solution.space();

  if (last_mesh.lock() != space.shared_mesh())
    ++mesh_number;
  last_mesh = space.shared_mesh();
  SnapshotSampler sampler(solution, now);
  results.add_snapshot(
      sampler.snapshot(mesh_number, parameters.estimation.functional != FunctionalKind::off));
  if (maps) {
    const std::vector<double> values =
        maps->snapshot(solution.op().shared_space(), now.displacement());
    results.with_grid([&](output::GridFiles &files) { files.add_snapshot(values); });
  }
  progress.snapshots_until = now.time + 0.499 * now.time_step;
}

void Recorder::count_time(Progress &progress) {
  const double time = Stopwatch::now();
  progress.summary.seconds.total += time - std::exchange(counted_until, time);
}

Summary Recorder::write_summary(Progress &progress, const std::string &status,
                                const std::string &message) {
  flush_traces();
  if (status != "running") {
    const Stopwatch watch(progress.summary.seconds.output);
    for (const std::string &warning : results.deliver_traces())
      console.warning(warning);
    if (maps)
      maps->write(results, progress.clock.time() - parameters.time.start);
  }
  count_time(progress);
  Summary summary = summarise(model, progress);
  summary.status = status;
  summary.message = message;
  if (model.companion && status == "completed") {
    if (!parameters.receivers.empty())
      summary.measured.traces = results.write_misfits();
    warn_if_far_apart(summary, console);
  }
  summary.warnings = console.warnings();
  results.write_summary(summary);
  return summary;
}

void Recorder::write_checkpoint(const Solutions *solutions, Progress &progress) {
  count_time(progress);
  CheckpointHeader header{parameters.identity, progress.numbers(), {}, progress.origin, false, 1};
  if (solutions == nullptr) {
    leapwave::write_checkpoint(parameters.output_directory, header, 0, {});
    return;
  }
  header.mark = mark_of_files();
  header.finished = progress.clock.finished();
  const long step = progress.clock.step;
  if (maps)
    results.with_grid(
        [step, sums = maps->total()](output::GridFiles &files) { files.store_sums(step, sums); });
  results.make_durable();
  store(*solutions, std::move(header), parameters.output_directory);
  if (maps)
    results.with_grid([&](output::GridFiles &files) { files.keep_only_sums_of(step); });
}

Recorder::Mark Recorder::mark() {
  return {mark_of_files(), maps ? maps->sums : MapSums()};
}

ResultsMark Recorder::mark_of_files() {
  flush_traces();
  return results.mark();
}

void Recorder::rewind(const Mark &mark) {
  trace_rows.clear();
  companion_rows.clear();
  results.rewind(mark.of_files);
  if (maps && mark.of_maps.peaks.empty())
    maps->clear();
  else if (maps)
    maps->sums = mark.of_maps;
}

} // namespace leapwave

#include <leapwave/base/parallel.h>
#include <leapwave/simulation/doubts.h>
#include <leapwave/simulation/evaluation.h>
#include <leapwave/simulation/recorder.h>
#include <leapwave/simulation/stopwatch.h>
#include <leapwave/simulation/stored_solutions.h>

namespace leapwave {
namespace {

std::vector<std::string> receiver_names(const Parameters &parameters) {
  std::vector<std::string> names;
  names.reserve(parameters.receivers.size());
  for (const Receiver &receiver : parameters.receivers)
    names.push_back(receiver.name);
  return names;
}

} // namespace

Recorder::Recorder(const Model &model, Console &console, std::optional<ResultsMark> resume_at,
                   double started)
    : model(model), parameters(model.parameters), console(console),
      results(parameters.output_directory, parameter_file_text(parameters),
              receiver_names(parameters), resume_at, model.companion != nullptr),
      counted_until(started) {}

void Recorder::add_traces(const Solutions &solutions, double time) {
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
  const Mesh &mesh = space.mesh();
  if (last_mesh.lock() != space.shared_mesh())
    ++mesh_number;
  last_mesh = space.shared_mesh();
  Rule even;
  for (int i = 0; i <= space.degree(); ++i) {
    even.points.push_back(1. * i / space.degree());
    even.weights.push_back(1);
  }
  const Matrix1d to_even = interpolation(lobatto(space.degree() + 1).points, even.points);
  const auto values_of = [&](const Vector &x) {
    return [&](std::size_t cell, double *values) {
      space.read(x, cell, values);
      apply_tensor(space.dimension(), to_even, values, values);
    };
  };
  CellSampler sampler = space.sampler(even);
  Snapshot snapshot{
      now.time,
      space.dimension(),
      space.degree(),
      mesh.n_cells(),
      mesh_number,
      [&](std::size_t cell, Point *points) {
        space.geometry().map(mesh.cells()[cell], even.points, points);
      },
      values_of(now.displacement()),
      values_of(now.true_velocity()),
      [&](std::size_t cell, double *speeds) {
        if (space.media()[cell].is_uniform)
          std::fill_n(speeds, space.nodes_per_cell(), space.media()[cell].mean.speed);
        else
          std::ranges::transform(sampler.materials(mesh.cells()[cell]), speeds, &Material::speed);
      },
      [&](std::size_t cell) { return mesh.level(mesh.cells()[cell]); },
      [&](std::size_t cell) { return int{solution.discretization().cell_levels[cell]}; },
      {}};
  std::vector<double> squares;
  if (parameters.estimation.functional != FunctionalKind::off) {
    squares = solution.estimator.functionals.cell_squares(now.displacement(),
                                                          now.applied_displacement, Norm::energy);
    snapshot.indicator = [&](std::size_t cell) { return std::sqrt(squares[cell]); };
  }
  results.add_snapshot(snapshot);
  progress.snapshots_until = now.time + 0.499 * now.time_step;
}

void Recorder::count_time(Progress &progress) {
  const double time = Stopwatch::now();
  progress.summary.seconds.total += time - std::exchange(counted_until, time);
}

Summary Recorder::write_summary(Progress &progress, const std::string &status,
                                const std::string &message) {
  count_time(progress);
  Summary summary = summarise(model, progress);
  summary.status = status;
  summary.message = message;
  flush_traces();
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
  header.mark = mark();
  header.finished = progress.clock.finished();
  results.make_durable();
  store(*solutions, std::move(header), parameters.output_directory);
}

ResultsMark Recorder::mark() {
  flush_traces();
  return results.mark();
}

void Recorder::rewind(const ResultsMark &mark) {
  trace_rows.clear();
  companion_rows.clear();
  results.rewind(mark);
}

} // namespace leapwave

#include <leapwave/base/parallel.h>
#include <leapwave/simulation/recorder.h>

namespace leapwave {
namespace {

std::vector<std::string> receiver_names(const Parameters &parameters) {
  std::vector<std::string> names;
  names.reserve(parameters.receivers.size());
  for (const Receiver &receiver : parameters.receivers)
    names.push_back(receiver.name);
  return names;
}

/// The numbers of the children that lead from the root to the cell, the first in the highest bits.
StoredCell to_stored(const Cell &cell, int dimension) {
  std::uint64_t path = 0;
  for (int level = 1; level <= cell.level; ++level)
    for (int d = dimension - 1; d >= 0; --d)
      path = path << 1 | (cell.corner[d] >> (Cell::bits - level) & 1);
  return {cell.tree, cell.level, path};
}

Cell from_stored(const StoredCell &stored, int dimension) {
  Cell cell{stored.tree};
  for (int level = stored.level - 1; level >= 0; --level)
    cell = cell.child(static_cast<int>(stored.path >> dimension * level & ((1U << dimension) - 1)));
  return cell;
}

} // namespace

Recorder::Recorder(const Parameters &parameters, std::optional<ResultsMark> resume_at)
    : parameters(parameters), results(parameters.output_directory, parameter_file_text(parameters),
                                      receiver_names(parameters), resume_at) {}

void Recorder::add_traces(const Slab &slab, double time) {
  slab.receivers.sample(time, slab.leapfrog.displacement(), trace_rows);
  constexpr std::size_t most_values = 1 << 15, most_rows = 256;
  if (trace_rows.size() >= std::min(most_values, most_rows * (parameters.receivers.size() + 1)))
    flush_traces();
}

void Recorder::flush_traces() {
  if (trace_rows.empty())
    return;
  std::vector<double> rows;
  rows.swap(trace_rows);
  parallel::sum(rows);
  results.add_traces(rows);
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

void Recorder::add_snapshot(Slab &slab, const Instant &now, Progress &progress) {
  const Space &space = slab.space();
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
    space.fill_hanging(x);
    return [&](std::size_t cell, double *values) {
      space.read(x, cell, values);
      apply_tensor(space.dimension(), to_even, values, values);
    };
  };
  CellSampler sampler(space.domain(), even);
  Snapshot snapshot{now.time,
                    space.dimension(),
                    space.degree(),
                    mesh.n_cells(),
                    mesh_number,
                    [&](std::size_t cell, Point *points) {
                      space.domain().geometry.map(mesh.cells()[cell], even.points, points);
                    },
                    values_of(now.displacement()),
                    values_of(now.velocity),
                    [&](std::size_t cell, double *speeds) {
                      if (space.media()[cell].is_uniform)
                        std::fill_n(speeds, space.nodes_per_cell(), space.media()[cell].mean.speed);
                      else
                        std::ranges::transform(sampler.materials(mesh.cells()[cell]), speeds,
                                               &Material::speed);
                    },
                    [&](std::size_t cell) { return mesh.level(mesh.cells()[cell]); },
                    [&](std::size_t cell) { return int{slab.discretization.cell_levels[cell]}; },
                    {}};
  std::vector<double> squares;
  if (parameters.estimation.functional != FunctionalKind::off) {
    squares = slab.estimator.functionals.residual().scaled_squares(
        now.displacement(), now.applied_displacement, Norm::energy);
    snapshot.indicator = [&](std::size_t cell) { return std::sqrt(squares[cell]); };
  }
  results.add_snapshot(snapshot);
  progress.snapshots_until = now.time + 0.499 * now.time_step;
}

void Recorder::write_summary(const Summary &summary) {
  flush_traces();
  results.write_summary(summary);
}

void Recorder::write_checkpoint(const Slab *slab, const Progress &progress) {
  CheckpointHeader header{parameters.identity, progress.numbers(), {}, progress.origin, false, 1};
  if (slab == nullptr) {
    leapwave::write_checkpoint(parameters.output_directory, header, 0, {});
    return;
  }
  const Space &space = slab->space();
  header.mark = mark();
  header.finished = progress.clock.finished();
  header.values_per_cell = 2UL * space.nodes_per_cell();
  results.make_durable();
  const Vector &displacement = slab->leapfrog.displacement(),
               velocity = slab->leapfrog.staggered_velocity();
  space.fill_hanging(displacement);
  space.fill_hanging(velocity);
  leapwave::write_checkpoint(parameters.output_directory, header, space.mesh().n_cells(),
                             [&](std::size_t cell, double *values) {
                               space.read(displacement, cell, values);
                               space.read(velocity, cell, values + space.nodes_per_cell());
                               return to_stored(space.mesh().cells()[cell], space.dimension());
                             });
}

ResultsMark Recorder::mark() {
  flush_traces();
  return results.mark();
}

void Recorder::rewind(const ResultsMark &mark) {
  trace_rows.clear();
  results.rewind(mark);
}

std::shared_ptr<Slab> restore_slab(const Domain &domain, Checkpoint checkpoint,
                                   const Clock &clock) {
  CellData data{checkpoint.header.values_per_cell, {}, std::move(checkpoint.values)};
  for (const StoredCell &stored : checkpoint.cells)
    data.cells.push_back(from_stored(stored, domain.dimension()));
  auto slab = std::make_shared<Slab>(
      discretize(std::make_shared<Mesh>(domain, std::vector{with_own_levels(data.cells)}),
                 [&](const StepLimits &) { return clock.time_step; }));
  const Space &space = slab->space();
  data = space.mesh().fetch(std::move(data));
  const auto function = [&](int offset) {
    return space.from_cells([&](std::size_t cell, double *values) {
      std::copy_n(data.of(cell) + offset, space.nodes_per_cell(), values);
    });
  };
  slab->leapfrog.start_staggered(clock.time(), function(0), function(space.nodes_per_cell()));
  return slab;
}

} // namespace leapwave

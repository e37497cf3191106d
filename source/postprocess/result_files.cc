#include <leapwave/postprocess/result_files.h>

#include <leapwave/base/parallel.h>
#include <numeric>

namespace leapwave {

Results &ResultFiles::results() {
  if (!opened) {
    opened = open();
    origin = is_resumed ? origin : opened->mark();
  }
  return *opened;
}

void ResultFiles::on_checkpoint(const Solutions *solutions, const Clock &clock,
                                const NamedNumbers &numbers) {
  if (solutions == nullptr)
    return write_checkpoint(directory, {identity, numbers, {}, origin, false, 1}, 0, {});
  results().make_durable();
  store(*solutions, {identity, numbers, {}, results().mark(), clock.finished(), 1}, directory);
}

void ResultFiles::serialize(StateArchive &archive) {
  if (!archive.is_checkpoint)
    return;
  archive("origin.history_bytes", origin.history_bytes);
  archive("origin.receiver_bytes", origin.receiver_bytes);
  archive("origin.companion_bytes", origin.companion_bytes);
}

namespace {

using Direction = TreeTranslation::Direction;

/// This tells how a cell's values divide among the solutions.
class RecordLayout {
public:
  explicit RecordLayout(const Solutions &solutions) {
    for (const Solution &solution : solutions) {
      const Space &space = solution.space();
      parts.push_back(
          {size, solution.integrator.blank_state().values_per_cell(space), space.degree() + 1});
      size += parts.back().size;
    }
  }

  void turn(const TreeTranslation &translation, const Cell &cell, double *values) const {
    for (const Part &part : parts)
      translation.turn(cell, part.n_points, {values + part.offset, part.size});
  }

  struct Part {
    std::size_t offset, size;
    int n_points;
  };
  std::vector<Part> parts;
  std::size_t size = 0;
};

StoredCell to_stored(const Cell &cell, int dimension) {
  return {cell.tree, cell.level, cell.path(dimension)};
}

} // namespace

void store(const Solutions &solutions, CheckpointHeader header,
           const std::filesystem::path &directory) {
  const Mesh &mesh = solutions.mesh();
  const TreeTranslation translation(mesh.base().origins(), mesh.dimension(),
                                    Direction::to_imported);
  const RecordLayout layout(solutions);
  header.values_per_cell = layout.size;
  std::vector<State> states = solutions.states();
  const auto read = [&](std::size_t cell, double *values) {
    double *next = values;
    for (auto state = states.begin(); const Solution &solution : solutions)
      next = state++->read(solution.space(), cell, next);
    layout.turn(translation, mesh.cells()[cell], values);
    return translation(mesh.cells()[cell]);
  };

  // Records that stay on their rank go straight from the vectors to the file.
  if (const bool is_in_order = translation.changes_nothing();
      is_in_order || parallel::n_ranks() == 1) {
    std::vector<std::size_t> order(mesh.n_cells());
    std::iota(order.begin(), order.end(), 0);
    if (!is_in_order) {
      std::vector<Cell> names(order.size());
      std::ranges::transform(mesh.cells(), names.begin(), std::cref(translation));
      std::ranges::sort(order, &Cell::starts_before, [&](std::size_t i) { return names[i]; });
    }
    write_checkpoint(directory, header, order.size(), [&](std::size_t i, double *values) {
      return to_stored(read(order[i], values), mesh.dimension());
    });
    return;
  }

  CellData data{layout.size, {}, std::vector<double>(mesh.n_cells() * layout.size)};
  for (std::size_t cell = 0; cell < mesh.n_cells(); ++cell)
    data.cells.push_back(read(cell, data.of(cell)));
  states.clear();
  data = sorted_along_curve(std::move(data));
  write_checkpoint(directory, header, data.cells.size(), [&](std::size_t i, double *values) {
    std::copy_n(data.of(i), layout.size, values);
    return to_stored(data.cells[i], mesh.dimension());
  });
}

std::shared_ptr<Solutions> restore(const PlacedShot &shot, Checkpoint checkpoint,
                                   const Clock &clock) {
  const BaseMesh &base = shot.setup.base;
  const TreeTranslation translation(base.origins(), base.dimension(), Direction::from_imported);
  std::vector<Cell> names;
  CellData data{checkpoint.header.values_per_cell, {}, std::move(checkpoint.values)};
  for (const StoredCell &stored : checkpoint.cells) {
    names.push_back(Cell::from_path(stored.tree, stored.level, stored.path, base.dimension()));
    data.cells.push_back(translation(names.back()));
  }

  const MeshPlan plan(base, {}, {sorted_along_curve(with_own_levels(data.cells))});
  auto solutions = std::make_shared<Solutions>(
      shot, shot.setup.discretize(std::make_shared<Mesh>(plan), shot.settings.degree,
                                  [&](const StepLimits &) { return clock.time_step; }));
  const RecordLayout layout(*solutions);
  for (std::size_t cell = 0; cell < names.size(); ++cell)
    layout.turn(translation, names[cell], data.of(cell));
  if (!translation.changes_nothing())
    data = sorted_along_curve(std::move(data));
  data = solutions->mesh().fetch(std::move(data));
  for (auto part = layout.parts.begin(); Solution & solution : *solutions)
    solution.integrator.start(clock.time(), solution.integrator.blank_state().from_cells(
                                                solution.space(), data, part++->offset));
  return solutions;
}

} // namespace leapwave

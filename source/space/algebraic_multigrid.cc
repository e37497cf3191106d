#include "algebraic_multigrid.h"

#include <leapwave/base/communicator.h>
#include <leapwave/base/counts.h>
#include <leapwave/base/parallel.h>

#include <deal.II/lac/trilinos_precondition.h>

#include <Epetra_FECrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Operator.h>
#include <Epetra_Vector.h>

namespace leapwave {
namespace {

using Row = dealii::TrilinosWrappers::types::int_type;

/// A Q1 cell's matrix is stored by rows, with each component's nodes together.
using CellMatrix = std::array<double, 24UL * 24>;

CellMatrix cell_matrix(int dimension, int n_components, const CellLaw &law) {
  const int n = 1 << dimension, size = n_components * n;
  CellMatrix matrix;
  std::fill_n(matrix.begin(), size * size, 0.);
  for (int q = 0; q < n; ++q)
    for (int c = 0; c < n_components; ++c)
      for (int e = 0; e < dimension; ++e) {
        Tensor unit{};
        unit[c][e] = 1;
        const Tensor flux = law.flux(q, unit);
        for (int b = 0; b < n_components; ++b)
          for (int d = 0; d < dimension; ++d)
            for (int i = 0; i < 2; ++i)
              for (int j = 0; j < 2; ++j)
                matrix[(b * n + ((q & ~(1 << d)) | i << d)) * size + c * n +
                       ((q & ~(1 << e)) | j << e)] += i == j ? flux[b][d] : -flux[b][d];
      }
  return matrix;
}

/// Sorts this rank's own slots by global number.
std::vector<Index> owned_slots(const SlotLayout &layout) {
  std::vector<std::int64_t> numbers = layout.global_nodes;
  for (const Index slot : layout.foreign)
    numbers[slot] = -1;
  std::vector<Index> slots;
  for (Index slot = 0; slot < numbers.size(); ++slot)
    if (numbers[slot] >= 0)
      slots.push_back(slot);
  std::ranges::sort(slots, {}, [&](Index slot) { return numbers[slot]; });
  return slots;
}

} // namespace

struct AlgebraicMultigrid::State {
  explicit State(const PoissonProblem &problem)
      : problem(problem), slots(owned_slots(problem.space.layout())),
        map(checked_dof_count<Row>(static_cast<double>(problem.space.n_dofs()),
                                   "Epetra's matrix for a Poisson solve"),
            static_cast<int>(slots.size()), Row{0}, Epetra_MpiComm(parallel::communicator())),
        matrix(Copy, map, problem.space.n_components() * power(3, problem.space.dimension())),
        in(map), out(map) {}

  void assemble() {
    const Space &space = problem.space;
    // Without a held DoF, a slightly heavier diagonal makes the coarsest matrix invertible.
    const double diagonal_factor = problem.rigid ? 1 + 1e-11 : 1;
    std::vector<std::vector<Entry>> rows(space.n_slots());
    const auto add = [&](Index row, Index column, double value) {
      const auto known = std::ranges::find(rows[row], column, &Entry::slot);
      value *= row == column ? diagonal_factor : 1;
      if (known != rows[row].end())
        known->value += value;
      else
        rows[row].push_back({column, value});
    };
    const int n_nodes = space.nodes_per_cell(), n = space.n_components() * n_nodes;
    std::vector<std::vector<Entry>> dofs(n);
    problem.op.for_each_cell([&](std::size_t cell, const CellLaw &law) {
      const CellMatrix local = cell_matrix(space.dimension(), space.n_components(), law);
      for (int i = 0; i < n; ++i) {
        dofs[i] = space.resolve(space.slots_of(cell)[i % n_nodes]);
        for (Entry &dof : dofs[i])
          dof.slot += space.offset(i / n_nodes);
      }
      for (int entry = 0; entry < n * n; ++entry)
        for (const Entry &row : dofs[entry / n])
          for (const Entry &column : dofs[entry % n])
            if (local[entry] != 0 && (row.slot == column.slot ||
                                      problem.free[row.slot] * problem.free[column.slot] != 0))
              add(row.slot, column.slot, row.value * local[entry] * column.value);
    });
    std::vector<Row> columns;
    std::vector<double> values;
    for (std::size_t slot = 0; slot < rows.size(); ++slot) {
      columns.clear();
      values.clear();
      for (const Entry &entry : rows[slot]) {
        columns.push_back(static_cast<Row>(space.layout().global_nodes[entry.slot]));
        values.push_back(entry.value);
      }
      const auto row = static_cast<Row>(space.layout().global_nodes[slot]);
      if (!values.empty())
        matrix.InsertGlobalValues(1, &row, static_cast<int>(columns.size()), columns.data(),
                                  values.data(), Epetra_FECrsMatrix::ROW_MAJOR);
    }
    matrix.GlobalAssemble();
  }

  const PoissonProblem &problem;
  std::vector<Index> slots;
  Epetra_Map map;
  Epetra_FECrsMatrix matrix;
  Epetra_Vector in, out;
  dealii::TrilinosWrappers::PreconditionAMG cycle;
};

AlgebraicMultigrid::AlgebraicMultigrid(const PoissonProblem &problem)
    : state(std::make_unique<State>(problem)) {
  state->assemble();
  dealii::TrilinosWrappers::PreconditionAMG::AdditionalData settings;
  settings.aggregation_threshold = 0.02;
  if (const std::size_t n_components = problem.space.n_components(); n_components > 1) {
    settings.constant_modes.assign(n_components, std::vector<bool>(state->slots.size()));
    for (std::size_t row = 0; row < state->slots.size(); ++row)
      settings.constant_modes[row % n_components][row] = true;
  }
  state->cycle.initialize(state->matrix, settings);
}

AlgebraicMultigrid::~AlgebraicMultigrid() = default;

void AlgebraicMultigrid::apply(const Vector &residual, Vector &result) {
  const Vector &free = state->problem.free;
  const std::vector<Index> &slots = state->slots;
  for (std::size_t row = 0; row < slots.size(); ++row)
    state->in.Values()[row] = free[slots[row]] * residual[slots[row]];
  state->out.PutScalar(0);
  state->cycle.trilinos_operator().ApplyInverse(state->in, state->out);
  result.assign(residual.size(), 0.);
  for (std::size_t row = 0; row < slots.size(); ++row)
    result[slots[row]] = free[slots[row]] * state->out.Values()[row];
  state->problem.space.exchange().sum(result);
}

} // namespace leapwave

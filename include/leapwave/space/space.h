#pragma once

#include <leapwave/space/physics.h>
#include <leapwave/space/slot_layout.h>

namespace leapwave {

/// Marks some of a mesh's cells with 1. An empty one marks none.
using CellMarks = std::vector<std::uint8_t>;

inline CellMarks united(CellMarks first, const CellMarks &second) {
  first.resize(std::max(first.size(), second.size()));
  for (std::size_t cell = 0; cell < second.size(); ++cell)
    first[cell] |= second[cell];
  return first;
}

inline CellMarks complement(CellMarks marks, const Mesh &mesh) {
  marks.resize(mesh.n_cells());
  for (std::uint8_t &mark : marks)
    mark ^= 1;
  return marks;
}

/// Lays out continuous Q_k for each component of u in a vector, and shares it among the ranks.
///
/// A function has equal values on all ranks that share a node, and satisfies the hanging-node
/// constraints. A load, such as K x, is zero on hanging slots. Calls on whole vectors are
/// collective unless they say otherwise.
class Space {
public:
  explicit Space(NumberedMesh numbered, const LayoutOptions &options = {});
  Space(std::shared_ptr<const Mesh> mesh, const Medium &medium, int degree)
      : Space(NumberedMesh(std::move(mesh), medium, degree)) {}

  const Mesh &mesh() const { return *cells; }
  const std::shared_ptr<const Mesh> &shared_mesh() const { return cells; }
  const Geometry &geometry() const { return cells->geometry(); }
  const Medium &medium() const { return whole_medium; }
  const Physics &physics() const { return physics_of(whole_medium); }
  int dimension() const { return cells->dimension(); }
  int degree() const { return order; }
  int n_components() const { return slots.n_components; }
  Index offset(int component) const { return slots.offset(component); }
  int nodes_per_cell() const { return power(order + 1, dimension()); }
  const std::vector<CellMedium> &media() const { return cell_media; }
  const SlotLayout &layout() const { return slots; }
  const Exchange &exchange() const { return sharing; }
  kernel::Batches batches(const double *coefficients = nullptr) const;
  CellSampler sampler(const Rule &rule) const { return {geometry(), whole_medium, rule}; }

  /// The global count includes Dirichlet nodes, but no hanging ones.
  long n_dofs() const { return n_global_dofs; }
  /// Counts this rank's slots from the tier up.
  Index n_slots(int tier = 0) const { return slots.n_slots[tier]; }
  Vector zeros() const { return Vector(n_slots()); }
  const ActiveRanges &whole() const { return everything; }
  const ActiveRanges &or_whole(const ActiveRanges *active) const {
    return active != nullptr ? *active : everything;
  }

  /// So many cells of all ranks have each slot as a node of their own; 0 unless it is a DoF.
  const std::vector<std::uint8_t> &valences() const { return slot_valences; }

  /// Gets each slot once, in runs within a tier, as soon as its sum is complete and its source is
  /// no longer needed. It may change both there.
  using Finish = std::function<void(int tier, Index first, Index count)>;

  /// Adds the share of the batches [first, last) to a load. The finisher may be null.
  using CellLoop = std::function<void(std::size_t first, std::size_t last, kernel::Finisher *)>;

  /// Runs a loop over the active cells from `tier` up, and makes a load of `target`, whose earlier
  /// shared entries are summed too. `finish` may be empty, and reads `also_read`.
  void sweep(const CellLoop &loop, double *target, int tier, const Finish &finish,
             const void *also_read, const ActiveRanges &active) const {
    sweep(loop, target, tier, finish, also_read, active, loops, shape);
  }
  /// This form takes the loops and tables of any number type.
  template <typename Number>
  void sweep(const CellLoop &loop, Number *target, int tier, const Finish &finish,
             const void *also_read, const ActiveRanges &active,
             const kernel::BasicOperatorLoops<Number> &own_loops,
             const kernel::BasicShape<Number> &own_shape) const;

  /// Returns Σ load · x over the DoFs.
  double dot(const Vector &load, const Vector &x) const;

  /// The slots are the first component's.
  std::span<const Index> slots_of(std::size_t cell) const {
    return {slots.cell_slots.data() + cell * n_cell_nodes, n_cell_nodes};
  }
  /// Local. Sets the hanging slots of the cells from `tier` up.
  void distribute_constraints(double *x, int tier, const ActiveRanges &active) const;
  void distribute_constraints(Vector &x, const ActiveRanges *active = nullptr) const {
    distribute_constraints(x.data(), 0, or_whole(active));
  }
  /// This check is slow.
  bool satisfies_constraints(const Vector &x) const;
  void read(const Vector &x, std::size_t cell, double *values, int component = 0) const {
    for (const double *own = x.data() + offset(component); const Index slot : slots_of(cell))
      *values++ = own[slot];
  }
  void add(const double *values, std::size_t cell, Vector &x, int component = 0) const {
    for (double *own = x.data() + offset(component); const Index slot : slots_of(cell))
      own[slot] += *values++;
  }
  void add_to_all_components(const double *values, std::size_t cell, Vector &x) const {
    for (int c = 0; c < n_components(); ++c)
      add(values, cell, x, c);
  }
  /// Makes a load of what was added cell by cell.
  void assemble(Vector &load) const;
  /// Makes a function of the nodal values that were added cell by cell.
  void average(Vector &x) const;

  /// Builds a function from each cell's nodal values. `values_of` must not throw.
  Vector from_cells(
      const std::function<void(std::size_t cell, int component, double *values)> &values_of) const;
  /// Returns 1 on each DoF outside Dirichlet boundaries and marked cells, else 0.
  Vector free_outside(const CellMarks &held) const;
  /// Adds the cells that share a DoF with a marked one.
  CellMarks widened(const CellMarks &marks) const { return cells_with(dofs_of(marks)); }
  /// Marks the cells with a DoF on a boundary face of this kind.
  CellMarks cells_touching(BoundaryKind kind) const;
  /// Local. Marks the PML's cells.
  CellMarks cells_in_layer() const;
  /// Local. Returns the masters of a node's first slot, or else the slot itself.
  std::vector<Entry> resolve(Index slot) const;

private:
  void count_valences();
  static Range parts_of(const SlotLayout::Group &group, int tier);
  std::vector<std::uint8_t> dofs_of(const CellMarks &marks) const;
  CellMarks cells_with(std::vector<std::uint8_t> is_marked) const;

  std::shared_ptr<const Mesh> cells;
  const Medium &whole_medium;
  int order;
  std::size_t n_cell_nodes;
  long n_global_dofs;
  SlotLayout slots;
  std::vector<CellMedium> cell_media;
  Exchange sharing;
  ActiveRanges everything;
  kernel::OperatorLoops loops;
  const kernel::Shape &shape;

  std::vector<std::uint8_t> slot_valences;
  /// The parts are sorted by slot.
  std::vector<Index> sorted_parts;
};

} // namespace leapwave

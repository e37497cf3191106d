#pragma once

#include <leapwave/space/extent.h>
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

/// Continuous Q_k on one mesh, for each component of u: where its DoFs lie in a vector, and how the
/// ranks share them.
///
/// A function has equal values on all ranks that share a node, and it *conforms*: its hanging slots
/// hold what their masters give them. A load, such as K x, is zero there. Unless it says otherwise,
/// whatever takes a whole vector is collective.
class Space {
public:
  explicit Space(Skeleton skeleton, const LayoutOptions &options = {});
  Space(std::shared_ptr<const Mesh> mesh, const Medium &medium, int degree)
      : Space(Skeleton(std::move(mesh), medium, degree)) {}

  const Mesh &mesh() const { return *cells; }
  const std::shared_ptr<const Mesh> &shared_mesh() const { return cells; }
  const Geometry &geometry() const { return cells->geometry(); }
  const Medium &medium() const { return whole_medium; }
  int dimension() const { return cells->dimension(); }
  int degree() const { return order; }
  int n_components() const { return slots.n_components; }
  /// From a node's first slot to that of a component.
  Index offset(int component) const { return slots.offset(component); }
  int nodes_per_cell() const { return power(order + 1, dimension()); }
  const std::vector<CellMedium> &media() const { return cell_media; }
  const SlotLayout &layout() const { return slots; }
  const Exchange &exchange() const { return sharing; }
  kernel::Batches batches(const double *coefficients = nullptr) const;
  CellSampler sampler(const Rule &rule) const { return {geometry(), whole_medium, rule}; }

  /// On all ranks, with those on Dirichlet boundaries and without hanging nodes.
  long n_dofs() const { return n_global_dofs; }
  /// This rank's slots of the tier and of higher ones.
  Index n_slots(int tier = 0) const { return slots.n_slots[tier]; }
  Vector zeros() const { return Vector(n_slots()); }
  const Extent &whole() const { return everything; }
  /// Where an extent is optional, null stands for the whole.
  const Extent &or_whole(const Extent *extent) const {
    return extent != nullptr ? *extent : everything;
  }

  /// So many cells of all ranks have each slot as a node of their own; 0 unless it is a DoF.
  const std::vector<std::uint8_t> &valences() const { return slot_valences; }

  /// Gets each slot once, in runs within a tier, as soon as its sum is complete and its source is
  /// no longer needed. It may change both there.
  using Finish = std::function<void(int tier, Index first, Index count)>;

  /// Adds the share of the batches [first, last) to a load. The finisher may be null.
  using CellLoop = std::function<void(std::size_t first, std::size_t last, kernel::Finisher *)>;

  /// Runs an operator's loop over an extent's cells from `tier` up, and makes a load of `target`.
  /// What that holds on a shared node is summed over the ranks along with the rest. `finish` may be
  /// empty; `also_read` is a vector that it reads.
  void sweep(const CellLoop &loop, double *target, int tier, const Finish &finish,
             const double *also_read, const Extent &extent) const;

  /// Σ load · x over the DoFs.
  double dot(const Vector &load, const Vector &x) const;

  /// Of the first component.
  std::span<const Index> slots_of(std::size_t cell) const {
    return {slots.cell_slots.data() + cell * n_cell_nodes, n_cell_nodes};
  }
  /// Local. Sets the hanging slots of the cells from `tier` up.
  void conform(double *x, int tier, const Extent &extent) const;
  void conform(Vector &x, const Extent *extent = nullptr) const {
    conform(x.data(), 0, or_whole(extent));
  }
  /// Slow.
  bool conforms(const Vector &x) const;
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

  /// The function with these values at each cell's nodes. `values_of` must not throw.
  Vector from_cells(
      const std::function<void(std::size_t cell, int component, double *values)> &values_of) const;
  /// 1 on each DoF that is neither on a Dirichlet boundary nor a DoF of a marked cell, else 0.
  Vector free_outside(const CellMarks &held) const;
  /// The marked cells and those that share a DoF with one.
  CellMarks widened(const CellMarks &marks) const { return cells_with(dofs_of(marks)); }
  /// The cells that have a DoF on a boundary face with this condition.
  CellMarks cells_touching(BoundaryKind kind) const;
  /// Local. Those of a matched layer.
  CellMarks cells_in_layer() const;
  /// Local. The DoFs that make up the value in a node's first slot: its masters, or else itself.
  std::vector<Entry> resolve(Index slot) const;

private:
  void count_valences();
  /// Those of a group from a tier up.
  static Range parts_of(const SlotLayout::Group &group, int tier);
  /// These go between marks on cells and marks on slots.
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
  Extent everything;
  kernel::OperatorLoops loops;
  const kernel::Shape &shape;

  std::vector<std::uint8_t> slot_valences;
  /// The hanging parts by rising slot.
  std::vector<Index> sorted_parts;
};

} // namespace leapwave

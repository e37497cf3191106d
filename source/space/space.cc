#include <leapwave/base/assertion.h>
#include <leapwave/base/parallel.h>
#include <leapwave/space/space.h>

#include "flush_to_zero.h"

#include <numeric>

namespace leapwave {

Space::Space(NumberedMesh numbered, const LayoutOptions &options)
    : cells(numbered.mesh), whole_medium(numbered.medium), order(numbered.nodes.degree),
      n_cell_nodes(numbered.nodes.nodes_per_cell),
      n_global_dofs(whole_medium.n_components() *
                    std::lround(parallel::sum(static_cast<double>(numbered.nodes.n_owned)))),
      slots(lay_out(numbered, options)), cell_media(std::move(numbered.media)),
      sharing(slots.neighbours), loops(physics().loops().operator_loops(dimension(), order)),
      shape(shape_tables(order)), sorted_parts(slots.hanging_parts.size()) {
  count_valences();
  everything.batches.append({0, static_cast<Index>(slots.batches.size())});
  everything.hanging_parts.append({0, static_cast<Index>(slots.hanging_parts.size())});
  everything.slots.append({0, n_slots()});
  std::iota(sorted_parts.begin(), sorted_parts.end(), 0);
  std::ranges::sort(sorted_parts, {}, [&](Index i) { return slots.hanging_parts[i].first_slot; });
}

void Space::count_valences() {
  slot_valences.resize(n_slots());
  for (const Index slot : slots.cell_slots)
    ++slot_valences[slot];
  for (const kernel::HangingPart &part : slots.hanging_parts)
    for (int node = 0, n_nodes = power(order + 1, part.dimension); node < n_nodes; ++node)
      slot_valences[slots.slot_of(part, node)] = 0;
  for (Index first = 0; n_components() > 1 && first < n_slots(); first += offset(n_components()))
    for (int c = 1; c < n_components(); ++c)
      std::copy_n(&slot_valences[first], slots.lanes, &slot_valences[first + offset(c)]);
  sharing.sum(slot_valences);
}

kernel::Batches Space::batches(const double *coefficients) const {
  return {&shape, slots.batches.data(), slots.rim.data(), coefficients};
}

Range Space::parts_of(const SlotLayout::Group &group, int tier) {
  return {static_cast<Index>(group.first_part),
          static_cast<Index>(group.first_part + group.n_parts[tier])};
}

template <typename Number>
void Space::sweep(const CellLoop &loop, Number *target, int tier, const Finish &finish,
                  const void *also_read, const ActiveRanges &active,
                  const kernel::BasicOperatorLoops<Number> &own_loops,
                  const kernel::BasicShape<Number> &own_shape) const {
  [[maybe_unused]] const FlushToZero flushing;
  const int top_tier = static_cast<int>(slots.n_slots.size()) - 2;
  std::array<Index, most_tiers> next_slots;
  for (int own = tier; own <= top_tier; ++own)
    next_slots[own] = n_slots(own + 1);

  const auto finish_within = [&](int own, Range finished) {
    active.slots.within(finished, [&](Index first, Index count) { finish(own, first, count); });
  };
  const auto sweep_tier = [&](const SlotLayout::Group &group, int own) {
    const auto work = [&](Index begin, Index end) { finish_within(own, {begin, end}); };
    kernel::Finisher finisher{[](const void *context, Index begin, Index end) {
                                (*static_cast<decltype(&work)>(context))(begin, end);
                              },
                              &work, also_read, next_slots[own]};
    const Range batches{static_cast<Index>(group.first_batch + group.n_batches[own + 1]),
                        static_cast<Index>(group.first_batch + group.n_batches[own])};
    active.batches.within(batches, [&](Index first, Index count) {
      loop(first, first + count, finish ? &finisher : nullptr);
    });
    next_slots[own] = finisher.next_slot;
  };
  const auto sweep_group = [&](const SlotLayout::Group &group) {
    for (int own = top_tier; own >= tier; --own)
      sweep_tier(group, own);
    active.hanging_parts.within(parts_of(group, tier), [&](Index first, Index count) {
      own_loops.condense(own_shape, &slots.hanging_parts[first], count, slots.masters.data(),
                         target);
    });
  };
  sweep_group(slots.groups[0]);
  Messages messages = sharing.start_sum(target, n_slots(tier));
  sweep_group(slots.groups[1]);
  sharing.finish_sum(std::move(messages), target, n_slots(tier));
  for (int own = tier; own <= top_tier && finish; ++own)
    finish_within(own, {next_slots[own], n_slots(own)});
}

template void Space::sweep(const CellLoop &, double *, int, const Finish &, const void *,
                           const ActiveRanges &, const kernel::BasicOperatorLoops<double> &,
                           const kernel::BasicShape<double> &) const;
template void Space::sweep(const CellLoop &, float *, int, const Finish &, const void *,
                           const ActiveRanges &, const kernel::BasicOperatorLoops<float> &,
                           const kernel::BasicShape<float> &) const;

double Space::dot(const Vector &load, const Vector &x) const {
  double sum = vector_loops().dot(n_slots(), nullptr, load.data(), x.data());
  for (const Index slot : slots.foreign)
    sum -= load[slot] * x[slot];
  return parallel::sum(sum);
}

void Space::distribute_constraints(double *x, int tier, const ActiveRanges &active) const {
  for (const SlotLayout::Group &group : slots.groups)
    active.hanging_parts.within(parts_of(group, tier), [&](Index first, Index count) {
      loops.distribute(shape, &slots.hanging_parts[first], count, slots.masters.data(), x);
    });
}

bool Space::satisfies_constraints(const Vector &x) const {
  if (x.size() != n_slots())
    return false;
  Vector wanted = x;
  distribute_constraints(wanted);
  double largest = 0, miss = 0;
  for (std::size_t slot = 0; slot < x.size(); ++slot) {
    largest = std::max(largest, std::abs(x[slot]));
    miss = std::max(miss, std::abs(x[slot] - wanted[slot]));
  }
  // A difference of two functions keeps the rounding errors of both, and may be far smaller.
  constexpr double slack = 1e-3, rounding = 1e-9;
  return miss <= slack * parallel::max(largest) + rounding;
}

void Space::assemble(Vector &load) const {
  loops.condense(shape, slots.hanging_parts.data(), slots.hanging_parts.size(),
                 slots.masters.data(), load.data());
  sharing.sum(load.data(), n_slots());
}

void Space::average(Vector &x) const {
  static const auto shares = [] {
    std::array<double, 256> table{};
    for (std::size_t valence = 1; valence < table.size(); ++valence)
      table[valence] = 1. / static_cast<double>(valence);
    return table;
  }();
  sharing.sum(x.data(), n_slots());
  for (std::size_t slot = 0; slot < x.size(); ++slot)
    x[slot] *= shares[slot_valences[slot]];
  distribute_constraints(x);
}

Vector Space::from_cells(const std::function<void(std::size_t, int, double *)> &values_of) const {
  Vector x = zeros();
  CellValues values;
  for (std::size_t cell = 0; cell < mesh().n_cells(); ++cell)
    for (int c = 0; c < n_components(); ++c) {
      values_of(cell, c, values.data());
      add(values.data(), cell, x, c);
    }
  average(x);
  return x;
}

std::vector<std::uint8_t> Space::dofs_of(const CellMarks &marks) const {
  std::vector<std::uint8_t> is_marked(n_slots());
  for (std::size_t cell = 0; cell < marks.size(); ++cell)
    if (marks[cell] != 0)
      for (const Index slot : slots_of(cell))
        is_marked[slot] = 1;
  for (const kernel::HangingPart &part : slots.hanging_parts) {
    const int n_nodes = power(order + 1, part.dimension);
    bool has_mark = false;
    for (int node = 0; node < n_nodes; ++node)
      has_mark |= is_marked[slots.slot_of(part, node)] != 0;
    if (has_mark)
      for (int node = 0; node < n_nodes; ++node)
        is_marked[slots.masters[part.first_master + node]] = 1;
  }
  sharing.maximum(is_marked);
  return is_marked;
}

CellMarks Space::cells_touching(BoundaryKind kind) const {
  if (!whole_medium.has(kind))
    return CellMarks(mesh().n_cells());
  std::vector<std::uint8_t> is_marked(n_slots());
  for (int face = 0; face < 2 * dimension(); ++face) {
    const std::vector<int> nodes = points_on_face(dimension(), order + 1, face);
    for (std::size_t cell = 0; cell < mesh().n_cells(); ++cell)
      if (whole_medium.boundary(mesh().cells()[cell], face) == kind)
        for (const int node : nodes)
          is_marked[slots_of(cell)[node]] = 1;
  }
  sharing.maximum(is_marked);
  return cells_with(std::move(is_marked));
}

CellMarks Space::cells_in_layer() const {
  CellMarks marks(whole_medium.layer() != nullptr ? mesh().n_cells() : 0);
  for (std::size_t cell = 0; cell < marks.size(); ++cell)
    marks[cell] = whole_medium.is_in_layer(mesh().cells()[cell]) ? 1 : 0;
  return marks;
}

CellMarks Space::cells_with(std::vector<std::uint8_t> is_marked) const {
  for (const kernel::HangingPart &part : slots.hanging_parts)
    for (int node = 0, n_nodes = power(order + 1, part.dimension); node < n_nodes; ++node)
      is_marked[slots.slot_of(part, node)] = is_marked[slots.masters[part.first_master + node]];
  CellMarks result(mesh().n_cells());
  for (std::size_t cell = 0; cell < result.size(); ++cell)
    for (const Index slot : slots_of(cell))
      result[cell] |= is_marked[slot];
  return result;
}

Vector Space::free_outside(const CellMarks &held) const {
  const std::vector<std::uint8_t> is_held = dofs_of(held);
  Vector mask(n_slots());
  for (Index slot = 0; slot < mask.size(); ++slot)
    mask[slot] = is_held[slots.first_slot(slot)] == 0 && slot_valences[slot] > 0 ? 1 : 0;
  for (const Index slot : slots.dirichlet)
    mask[slot] = 0;
  return mask;
}

std::vector<Entry> Space::resolve(Index slot) const {
  if (slot_valences[slot] > 0)
    return {{slot, 1}};
  const auto after = std::ranges::upper_bound(
      sorted_parts, slot, {}, [&](Index i) { return slots.hanging_parts[i].first_slot; });
  LEAPWAVE_ASSERT(after != sorted_parts.begin(), "a slot of a cell is a DoF or hangs");
  const kernel::HangingPart &part = slots.hanging_parts[after[-1]];
  const int n = order + 1;
  int node = 0;
  while (slots.slot_of(part, node) != slot)
    ++node;
  std::vector<Entry> entries;
  for (int master = 0; master < power(n, part.dimension); ++master) {
    double weight = 1;
    for (int d = 0, stride = 1; d < part.dimension; ++d, stride *= n)
      weight *= shape.to_half[part.halves >> d & 1][node / stride % n * n + master / stride % n];
    if (weight != 0)
      entries.push_back({slots.masters[part.first_master + master], weight});
  }
  return entries;
}

} // namespace leapwave

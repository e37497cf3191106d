#include <leapwave/base/parallel.h>
#include <leapwave/space/space.h>

#include <numeric>

namespace leapwave {

using kernel::Metric;

Space::Space(Skeleton skeleton, const LayoutOptions &options)
    : cells(skeleton.mesh), order(skeleton.nodes.degree),
      n_cell_nodes(skeleton.nodes.nodes_per_cell),
      n_global_dofs(std::lround(parallel::sum(static_cast<double>(skeleton.nodes.n_owned)))),
      slots(skeleton, options), cell_media(std::move(skeleton.media)), sharing(slots.neighbours),
      loops(kernel::instruction_set().operator_loops(dimension(), order)),
      shape(shape_tables(order)), sorted_parts(slots.hanging_parts.size()) {
  parallel::together([&] { inverse_masses = sample_coefficients(); });
  count_valences();
  unfused_masses.assign(inverse_masses.begin(), inverse_masses.begin() + n_slots(unfused_tier));
  for (const Index slot : slots.dirichlet)
    dirichlet_masses.push_back(inverse_masses[slot]);
  assemble(inverse_masses);
  for (std::size_t slot = 0; slot < inverse_masses.size(); ++slot)
    inverse_masses[slot] = slot_valences[slot] > 0 ? 1 / inverse_masses[slot] : 0;
  for (const Index slot : slots.dirichlet)
    inverse_masses[slot] = 0;
  std::iota(sorted_parts.begin(), sorted_parts.end(), 0);
  std::ranges::sort(sorted_parts, {}, [&](Index i) { return slots.hanging_parts[i].first_slot; });
}

const Vector &Space::cell_mass() const {
  if (!cell_masses.empty())
    return cell_masses;
  cell_masses = unset_vector(n_slots());
  std::ranges::transform(inverse_masses, cell_masses.begin(),
                         [](double inverse) { return inverse != 0 ? 1 / inverse : 0; });
  std::ranges::copy(unfused_masses, cell_masses.begin());
  for (std::size_t i = 0; i < dirichlet_masses.size(); ++i)
    cell_masses[slots.dirichlet[i]] = dirichlet_masses[i];
  return cell_masses;
}

Vector Space::sample_coefficients() {
  Vector sums = zeros();
  const std::size_t lanes = slots.lanes;
  std::size_t size = 0;
  for (kernel::Batch &batch : slots.batches) {
    batch.first_coefficient = size;
    size += kernel::n_metric_entries(batch.metric, dimension()) * lanes *
            (batch.metric == Metric::constant ? 1 : n_cell_nodes);
  }
  coefficients.resize(size);
  CellSampler sampler(domain(), lobatto(order + 1));
  const std::vector<double> &weights = sampler.weights();
  CellValues masses;
  for (const kernel::Batch &batch : slots.batches)
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const int *in_patch = &slots.cell_at[batch.first_cell + lane];
      if (*in_patch < 0)
        break;
      const Cell &cell = mesh().cells()[*in_patch];
      const int n_entries = kernel::n_metric_entries(batch.metric, dimension());
      double *entries = &coefficients[batch.first_coefficient + lane];
      if (batch.metric == Metric::constant) {
        const Coefficients constant = sampler.constant_coefficients(cell, cell_media[*in_patch]);
        for (int entry = 0; entry < n_entries; ++entry)
          entries[entry * lanes] = constant.metric[entry];
        for (std::size_t node = 0; node < n_cell_nodes; ++node)
          masses[node] = weights[node] * constant.mass;
      } else {
        const auto values = sampler.coefficients(cell, cell_media[*in_patch]);
        for (std::size_t node = 0; node < n_cell_nodes; ++node) {
          for (int entry = 0; entry < n_entries; ++entry)
            entries[(node * n_entries + entry) * lanes] =
                weights[node] * values[node].metric[entry];
          masses[node] = weights[node] * values[node].mass;
        }
      }
      for (int i = 0, n_in_patch = power(batch.width, dimension()); i < n_in_patch; ++i)
        add(masses.data(), in_patch[i * lanes], sums);
    }
  return sums;
}

void Space::count_valences() {
  slot_valences.resize(n_slots());
  for (const Index slot : slots.cell_slots)
    ++slot_valences[slot];
  for (const kernel::HangingPart &part : slots.hanging_parts)
    std::fill_n(&slot_valences[part.first_slot], power(order + 1, part.dimension), 0);
  sharing.sum(slot_valences);
}

kernel::Batches Space::batches() const {
  return {&shape, slots.batches.data(), slots.rim.data(), coefficients.data()};
}

void Space::add_stiffness(const double *source, double *target, int tier,
                          const Finish &finish) const {
  const kernel::Batches all = batches();
  const int top_tier = static_cast<int>(slots.n_slots.size()) - 2;
  std::array<Index, most_tiers> next_slots;
  for (int own = tier; own <= top_tier; ++own)
    next_slots[own] = n_slots(own + 1);

  const auto sweep_tier = [&](const SlotLayout::Group &group, int own) {
    const auto work = [&](Index begin, Index end) { finish(own, begin, end - begin); };
    kernel::Finisher finisher{[](const void *context, Index begin, Index end) {
                                (*static_cast<decltype(&work)>(context))(begin, end);
                              },
                              &work, inverse_masses.data(), next_slots[own]};
    loops.add_stiffness(all, group.first_batch + group.n_batches[own + 1],
                        group.first_batch + group.n_batches[own], source, target,
                        finish ? &finisher : nullptr);
    next_slots[own] = finisher.next_slot;
  };
  const auto sweep = [&](const SlotLayout::Group &group) {
    const kernel::HangingPart *parts = slots.hanging_parts.data() + group.first_part;
    loops.distribute(shape, parts, group.n_parts[tier], slots.masters.data(),
                     const_cast<double *>(source));
    for (int own = top_tier; own >= tier; --own)
      sweep_tier(group, own);
    loops.condense(shape, parts, group.n_parts[tier], slots.masters.data(), target);
  };
  if (slots.neighbours.empty()) {
    sweep(slots.groups[1]);
  } else {
    sweep(slots.groups[0]);
    sharing.start_sum(target, n_slots(tier));
    sweep(slots.groups[1]);
    sharing.finish_sum(target, n_slots(tier));
  }
  for (int own = tier; own <= top_tier && finish; ++own)
    finish(own, next_slots[own], n_slots(own) - next_slots[own]);
}

void Space::stiffness(const Vector &x, Vector &result) const {
  result.assign(n_slots(), 0.);
  add_stiffness(x.data(), result.data());
}

Vector Space::apply(const Vector &x) const {
  Vector result = zeros();
  add_stiffness(x.data(), result.data(), 0, [&](int, Index first, Index count) {
    double *sums = result.data() + first;
    vector_loops().multiply(count, 1, inverse_masses.data() + first, sums, sums);
  });
  return result;
}

double Space::dot(const Vector &load, const Vector &x) const {
  double sum = vector_loops().dot(n_slots(), nullptr, load.data(), x.data());
  for (const Index slot : slots.foreign)
    sum -= load[slot] * x[slot];
  return parallel::sum(sum);
}

double Space::lumped_norm(const Vector &x) const {
  fill_hanging(x);
  return std::sqrt(
      parallel::sum(vector_loops().dot(n_slots(), cell_mass().data(), x.data(), x.data())));
}

double Space::mean(const Vector &x) const {
  fill_hanging(x);
  const Vector &mass = cell_mass();
  std::array sums{vector_loops().dot(n_slots(), nullptr, mass.data(), x.data()),
                  std::reduce(mass.begin(), mass.end())};
  parallel::sum(sums);
  return sums[0] / sums[1];
}

void Space::fill_hanging(const Vector &x) const {
  loops.distribute(shape, slots.hanging_parts.data(), slots.hanging_parts.size(),
                   slots.masters.data(), const_cast<double *>(x.data()));
}

void Space::assemble(Vector &load) const {
  loops.condense(shape, slots.hanging_parts.data(), slots.hanging_parts.size(),
                 slots.masters.data(), load.data());
  sharing.start_sum(load.data(), n_slots());
  sharing.finish_sum(load.data(), n_slots());
}

void Space::average(Vector &x) const {
  static const auto shares = [] {
    std::array<double, 256> table{};
    for (std::size_t valence = 1; valence < table.size(); ++valence)
      table[valence] = 1. / static_cast<double>(valence);
    return table;
  }();
  sharing.start_sum(x.data(), n_slots());
  sharing.finish_sum(x.data(), n_slots());
  for (std::size_t slot = 0; slot < x.size(); ++slot)
    x[slot] *= shares[slot_valences[slot]];
}

Vector Space::from_cells(const std::function<void(std::size_t, double *)> &values_of) const {
  Vector x = zeros();
  CellValues values;
  for (std::size_t cell = 0; cell < mesh().n_cells(); ++cell) {
    values_of(cell, values.data());
    add(values.data(), cell, x);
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
    if (std::count(&is_marked[part.first_slot], &is_marked[part.first_slot] + n_nodes, 1) > 0)
      for (int node = 0; node < n_nodes; ++node)
        is_marked[slots.masters[part.first_master + node]] = 1;
  }
  sharing.maximum(is_marked);
  return is_marked;
}

CellMarks Space::cells_touching(BoundaryKind kind) const {
  if (!domain().medium.has(kind))
    return CellMarks(mesh().n_cells());
  std::vector<std::uint8_t> is_marked(n_slots());
  for (int face = 0; face < 2 * dimension(); ++face) {
    const std::vector<int> nodes = points_on_face(dimension(), order + 1, face);
    for (std::size_t cell = 0; cell < mesh().n_cells(); ++cell)
      if (domain().medium.boundary(mesh().cells()[cell], face) == kind)
        for (const int node : nodes)
          is_marked[slots_of(cell)[node]] = 1;
  }
  sharing.maximum(is_marked);
  return cells_with(std::move(is_marked));
}

CellMarks Space::cells_with(std::vector<std::uint8_t> is_marked) const {
  for (const kernel::HangingPart &part : slots.hanging_parts)
    for (int node = 0, n_nodes = power(order + 1, part.dimension); node < n_nodes; ++node)
      is_marked[part.first_slot + node] = is_marked[slots.masters[part.first_master + node]];
  CellMarks result(mesh().n_cells());
  for (std::size_t cell = 0; cell < result.size(); ++cell)
    for (const Index slot : slots_of(cell))
      result[cell] |= is_marked[slot];
  return result;
}

Vector Space::free_outside(const CellMarks &held) const {
  const std::vector<std::uint8_t> is_held = dofs_of(held);
  Vector mask(n_slots());
  for (std::size_t slot = 0; slot < mask.size(); ++slot)
    mask[slot] = is_held[slot] == 0 && inverse_masses[slot] != 0 ? 1 : 0;
  return mask;
}

std::vector<Entry> Space::resolve(Index slot) const {
  if (slot_valences[slot] > 0)
    return {{slot, 1}};
  const auto after = std::ranges::upper_bound(
      sorted_parts, slot, {}, [&](Index i) { return slots.hanging_parts[i].first_slot; });
  const kernel::HangingPart &part = slots.hanging_parts[after[-1]];
  const int n = order + 1, node = static_cast<int>(slot - part.first_slot);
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

void Space::for_each_metric(
    const std::function<void(std::size_t, std::span<const Coefficients>)> &visit) const {
  const std::size_t lanes = slots.lanes;
  const std::vector<double> weights = lobatto(order + 1).tensor_weights(dimension());
  std::vector<Coefficients> values(n_cell_nodes);
  for (const kernel::Batch &batch : slots.batches)
    for (std::size_t lane = 0; lane < lanes && slots.cell_at[batch.first_cell + lane] >= 0;
         ++lane) {
      const int n_entries = kernel::n_metric_entries(batch.metric, dimension());
      const double *entries = &coefficients[batch.first_coefficient + lane];
      for (std::size_t node = 0; node < n_cell_nodes; ++node) {
        values[node] = {};
        for (int entry = 0; entry < n_entries; ++entry)
          values[node].metric[entry] = batch.metric == Metric::constant
                                           ? weights[node] * entries[entry * lanes]
                                           : entries[(node * n_entries + entry) * lanes];
      }
      for (int i = 0, n_in_patch = power(batch.width, dimension()); i < n_in_patch; ++i)
        visit(slots.cell_at[batch.first_cell + i * lanes + lane], values);
    }
}

} // namespace leapwave

#include <leapwave/space/lumping.h>

#include <leapwave/base/parallel.h>
#include <numeric>

namespace leapwave {

namespace {

template <typename Entry>
std::array<Matrix1d, 2> transposed_constraints(int degree, const Entry &entry_of) {
  const int n = degree + 1;
  std::array<Matrix1d, 2> halves;
  for (int half = 0; half < 2; ++half) {
    halves[half].n_rows = halves[half].n_columns = n;
    for (int node = 0; node < n; ++node)
      for (int master = 0; master < n; ++master)
        halves[half].entries[master * n + node] = entry_of(
            std::span(shape_tables(degree).to_half[half]).subspan(std::size_t{1} * node * n, n),
            master);
  }
  return halves;
}

bool has_one_density(const Space &space) {
  double least = HUGE_VAL, most = 0;
  for (const CellMedium &medium : space.media()) {
    least = std::min(least, medium.is_uniform ? medium.mean.weight : 0);
    most = std::max(most, medium.mean.weight);
  }
  return parallel::min(least) == parallel::max(most);
}

/// Returns each slot's share of the volume of this rank's cells that have hanging nodes.
Vector volumes_at_hanging_nodes(const Space &space) {
  Vector volumes = space.zeros();
  CellSampler sampler = space.sampler(lobatto(space.degree() + 1));
  const auto hangs = [&](Index slot) { return space.valences()[slot] == 0; };
  for (std::size_t cell = 0; cell < space.mesh().n_cells(); ++cell) {
    const std::span<const Index> slots = space.slots_of(cell);
    if (std::ranges::none_of(slots, hangs))
      continue;
    const std::span<const Jacobian> jacobians = sampler.jacobians_in(space.mesh().cells()[cell]);
    for (std::size_t node = 0; node < slots.size(); ++node)
      if (hangs(slots[node]))
        volumes[slots[node]] += sampler.weights()[node] * jacobians[node].determinant();
  }
  return volumes;
}

} // namespace

std::array<Matrix1d, 2> squared_constraints(int degree) {
  return transposed_constraints(degree,
                                [](std::span<const double> row, int i) { return row[i] * row[i]; });
}

void add_to_masters(const Space &space, const kernel::HangingPart &part,
                    const std::array<Matrix1d, 2> &halves, CellValues &values, double *target) {
  apply_tensor(part.dimension, {&halves[part.halves & 1], &halves[part.halves >> 1], nullptr},
               values.data(), values.data());
  for (int node = 0, n_nodes = power(space.degree() + 1, part.dimension); node < n_nodes; ++node)
    target[space.layout().masters[part.first_master + node]] += values[node];
}

Lumping::Lumping(const Space &space, const Vector &cell_masses) {
  const SlotLayout &layout = space.layout();
  const std::vector<kernel::HangingPart> &parts = layout.hanging_parts;
  // At degree 1 no weight is negative.
  if (space.degree() == 1 || !parallel::any(!parts.empty()) || has_one_density(space))
    return;
  const int n = space.degree() + 1;

  // The cells' step limits count on each master having about the mass that its basis function has
  // by the fine cells' own rule. With one density, or a smooth one, it has more.
  constexpr double slack = 1.02;
  Vector needed = cell_masses;
  const std::array<Matrix1d, 2> squares = squared_constraints(space.degree());
  CellValues values;
  for (const kernel::HangingPart &part : parts) {
    for (int node = 0; node < power(n, part.dimension); ++node)
      values[node] = cell_masses[layout.slot_of(part, node)];
    add_to_masters(space, part, squares, values, needed.data());
  }
  space.exchange().sum(needed.data(), space.n_slots());

  // All parts of one coarse face or edge, on any rank, share a master inside it.
  const auto inner_master = [&](const kernel::HangingPart &part) {
    return layout.masters[part.first_master + (part.dimension == 2 ? n + 1 : 1)];
  };
  Vector volumes, lightness;
  for (;;) {
    Vector masses = cell_masses;
    assemble(space, masses);
    std::vector<std::size_t> threatened;
    for (std::size_t i = 0; i < parts.size(); ++i)
      if (!shares.contains(i) &&
          std::ranges::any_of(std::span(layout.masters)
                                  .subspan(parts[i].first_master, power(n, parts[i].dimension)),
                              [&](Index slot) { return needed[slot] > slack * masses[slot]; }))
        threatened.push_back(i);
    if (!parallel::any(!threatened.empty()))
      return;

    if (parallel::any(lightness.empty() && space.n_slots() > 0)) {
      volumes = volumes_at_hanging_nodes(space);
      lightness = space.zeros();
      for (const kernel::HangingPart &part : parts)
        for (int node = 0; node < power(n, part.dimension); ++node)
          if (const Index slot = layout.slot_of(part, node); volumes[slot] > 0)
            lightness[inner_master(part)] =
                std::max(lightness[inner_master(part)], volumes[slot] / cell_masses[slot]);
      space.exchange().maximum(lightness);
    }
    for (const std::size_t i : threatened)
      for (int node = 0; node < power(n, parts[i].dimension); ++node) {
        const Index slot = layout.slot_of(parts[i], node);
        shares[i].push_back(volumes[slot] > 0 ? 1 - volumes[slot] / cell_masses[slot] /
                                                        lightness[inner_master(parts[i])]
                                              : 0);
      }
  }
}

void Lumping::assemble(const Space &space, Vector &values) const {
  const auto absolute =
      transposed_constraints(space.degree(), [](std::span<const double> row, int i) {
        return std::abs(row[i]) /
               std::accumulate(row.begin(), row.end(), 0.,
                               [](double sum, double x) { return sum + std::abs(x); });
      });
  CellValues moved;
  for (const auto &[number, own_shares] : shares)
    for (int c = 0; c < space.n_components(); ++c) {
      const kernel::HangingPart &part = space.layout().hanging_parts[number];
      double *own = values.data() + space.offset(c);
      for (int node = 0; node < std::ssize(own_shares); ++node) {
        double &value = own[space.layout().slot_of(part, node)];
        moved[node] = own_shares[node] * value;
        value -= moved[node];
      }
      add_to_masters(space, part, absolute, moved, own);
    }
  space.assemble(values);
}

} // namespace leapwave

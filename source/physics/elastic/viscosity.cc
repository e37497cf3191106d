#include "viscosity.h"

#include <leapwave/space/cell_batches.h>

#include <leapwave/base/parallel.h>

namespace leapwave {

Viscosity::Viscosity(const Operator &op, const PmlProfile &profile) : op(op), space(op.space()) {
  loop = kernel::instruction_set().viscous_loop(space.dimension(), space.degree());
  const SlotLayout &layout = space.layout();
  const std::size_t lanes = layout.lanes;
  const auto n_batches = [&] { return static_cast<Index>(coefficients.size() / (2 * lanes)); };
  sponge = space.zeros();
  parallel::together([&] {
    CellSampler sampler = space.sampler(lobatto(space.degree() + 1));
    for (const kernel::Batch &batch : layout.batches) {
      first_batches.push_back(n_batches());
      const std::vector<int> chosen = cells_of(space, batch, [&](int cell) {
        return space.medium().is_in_layer(space.mesh().cells()[cell]);
      });
      for (const int cell : chosen)
        add_sponge(cell, profile, sampler);
      form_batches(space, chosen, slots,
                   [&](std::span<const int> cells) { add_batch(cells, profile, sampler); });
    }
    first_batches.push_back(n_batches());
  });
  op.lump(sponge);
  sponge.resize(space.n_slots(unfused_tier));
  sponge.shrink_to_fit();
  // A master may get a negative share from its hanging nodes.
  for (std::size_t slot = 0; slot < sponge.size(); ++slot)
    sponge[slot] = std::max(0., sponge[slot] * op.inverse_mass()[slot]);
}

void Viscosity::add_sponge(std::size_t index, const PmlProfile &profile, CellSampler &sampler) {
  // A guide's backward waves grow by a share of d, and by no more than a share of its lowest
  // resonances. Each bound is about three times what has held them between walls. A leaky guide
  // needs far less, and its echo grows with Γ.
  constexpr double share_of_rate = 0.3, per_crossing_time = 1;
  const Cell &cell = space.mesh().cells()[index];
  const CellMedium &medium = space.media()[index];
  std::vector<Point> points(space.nodes_per_cell());
  space.geometry().map(cell, sampler.rule().points, points.data());
  const std::span<const double> masses = sampler.masses(cell, medium);
  CellValues values{};
  for (int side = 0; side < 2 * space.dimension(); ++side) {
    if ((space.medium().sides_beyond(cell) >> side & 1) == 0)
      continue;
    const LayerGuides::Guide guide = profile.guides().around(cell, medium.mean, side);
    const double share = share_of_rate * std::pow(guide.reflection, 3),
                 most = per_crossing_time * medium.mean.speed * guide.per_thickness;
    for (std::size_t node = 0; node < points.size(); ++node)
      values[node] += std::min(share * profile.rate(points[node], side), most) * masses[node];
  }
  space.add_to_all_components(values.data(), index, sponge);
}

void Viscosity::add_batch(std::span<const int> cells, const PmlProfile &profile,
                          CellSampler &sampler) {
  const std::size_t lanes = space.layout().lanes, first = coefficients.size();
  coefficients.resize(first + 2 * lanes, 0.);
  for (std::size_t lane = 0; lane < cells.size(); ++lane) {
    const Cell &cell = space.mesh().cells()[cells[lane]];
    for (int side = 0; side < 2 * space.dimension(); ++side)
      if ((space.medium().sides_beyond(cell) >> side & 1) != 0)
        coefficients[first + lane] += profile.rate(space.geometry().centre(cell), side);
    coefficients[first + lanes + lane] =
        std::ranges::min(sampler.coefficients(cell, space.media()[cells[lane]]), {},
                         &Coefficients::mass)
            .mass;
  }
}

void Viscosity::damp(const double *velocity, double time_step, const ActiveRanges &active,
                     double *g, std::array<Vector, 2> &scratch) const {
  const Index n_unfused = space.n_slots(unfused_tier);
  Vector &mean = scratch[0], &load = scratch[1];
  mean.resize(n_unfused, 0.);
  load.resize(n_unfused, 0.);
  active.for_slots(n_unfused, [&](Index first, Index count) {
    vector_loops().combine(count, 1, velocity + first, time_step / 2, g + first, &mean[first]);
  });
  space.distribute_constraints(mean.data(), unfused_tier, active);
  // The directions add up, and Γ Δt must stay well below 2.
  const kernel::ViscousBatches cells{space.batches().shape, slots.data(), coefficients.data(),
                                     1 / (space.dimension() * time_step)};
  const auto run = [&](std::size_t first, std::size_t last, kernel::Finisher *) {
    loop(cells, first_batches[first], first_batches[last], mean.data(), load.data());
  };
  space.sweep(std::cref(run), load.data(), unfused_tier, {}, nullptr, active);
  active.for_slots(n_unfused, [&](Index first, Index count) {
    vector_loops().drain(count, -1, &op.inverse_mass()[first], &load[first], g + first);
    for (Index slot = first; slot < first + count; ++slot)
      g[slot] -= std::min(sponge[slot], 0.5 / time_step) * std::exchange(mean[slot], 0);
  });
}

} // namespace leapwave

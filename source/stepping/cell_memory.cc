#include <leapwave/stepping/cell_memory.h>

#include "loose_cells.h"

#include <leapwave/base/assertion.h>
#include <leapwave/base/parallel.h>

#include <bit>

namespace leapwave {

using kernel::Metric;
using kernel::n_relaxations;
static_assert(n_relaxations == Attenuation::n_rates);

CellMemory::CellMemory(const Operator &op, const LayerProfile &profile)
    : space(op.space()), dimension(space.dimension()), lanes(space.layout().lanes),
      n_nodes(space.nodes_per_cell()), stretches(space.medium().layer() != nullptr),
      attenuates(space.medium().attenuation() != nullptr && !space.medium().loses_at_nodes()),
      n_components((stretches ? dimension * dimension * space.n_components() : 0) +
                   (attenuates ? n_relaxations : 0) *
                       (space.medium().is_solid() ? n_strains() : dimension)),
      loop(kernel::instruction_set().memory_loop(dimension, space.degree(), space.n_components())) {
  if (!exists())
    return;
  parallel::together([&] {
    const SlotLayout &layout = space.layout();
    CellSampler sampler = space.sampler(lobatto(space.degree() + 1));
    places.resize(space.mesh().n_cells());
    for (const kernel::Batch &batch : layout.batches) {
      first_batches.push_back(static_cast<Index>(batches.size()));
      std::vector<int> chosen = cells_of(space, batch, [&](int cell) { return has_memory(cell); });
      if (space.medium().is_solid())
        std::ranges::stable_sort(chosen, {}, [&](int cell) { return axes_of(cell); });
      form_batches(space, chosen, slots,
                   [&](std::span<const int> cells) { add_batch(cells, batch.metric, sampler); });
    }
    first_batches.push_back(static_cast<Index>(batches.size()));
    if (space.medium().is_solid()) {
      for (std::size_t cell = 0; cell < places.size(); ++cell)
        if (places[cell].batch >= 0)
          fill_solid(cell, profile, sampler);
      return;
    }
    op.for_each_metric([&](std::size_t cell, std::span<const Coefficients> metric) {
      if (places[cell].batch >= 0)
        fill_coefficients(cell, metric, profile, sampler);
    });
  });
}

bool CellMemory::has_memory(int cell) const {
  return attenuates || space.medium().is_in_layer(space.mesh().cells()[cell]);
}

void CellMemory::add_batch(std::span<const int> cells, Metric metric, CellSampler &sampler) {
  kernel::MemoryBatch batch{metric, 0, 0, attenuates ? 1U : 0U, slots.size(), coefficients.size(),
                            size};
  for (int lane = 0; const int index : cells) {
    const Cell &cell = space.mesh().cells()[index];
    places[index] = {static_cast<int>(batches.size()), lane++};
    batch.n_stretches = static_cast<std::uint8_t>(
        std::max<int>(batch.n_stretches, std::popcount(space.medium().sides_beyond(cell))));
    for (const Wave wave : space.medium().waves())
      if (batch.n_shares == 1)
        if (const auto losses = sampler.losses(cell, wave);
            std::ranges::count(losses, losses[0]) < std::ssize(losses))
          batch.n_shares = static_cast<Index>(n_nodes);
  }
  if (space.medium().is_solid()) {
    size_solid_batch(cells, batch);
    return batches.push_back(batch);
  }
  const std::size_t n_entries =
      1UL * batch.n_stretches * dimension + 1UL * batch.n_shares * n_relaxations +
      n_nodes * batch.n_stretches +
      (metric == Metric::constant ? 1 : n_nodes) * kernel::n_metric_entries(metric, dimension);
  coefficients.resize(coefficients.size() + n_entries * lanes, 0.);
  size += n_nodes * (batch.n_stretches + (attenuates ? n_relaxations : 0)) * dimension * lanes;
  batches.push_back(batch);
}

void CellMemory::fill_coefficients(std::size_t index, std::span<const Coefficients> metric,
                                   const LayerProfile &profile, CellSampler &sampler) {
  const Cell &cell = space.mesh().cells()[index];
  const kernel::MemoryBatch &batch = batches[places[index].batch];
  std::size_t next = batch.first_coefficient + places[index].lane;
  const auto store = [&](double value) { coefficients[std::exchange(next, next + lanes)] = value; };

  std::array sides{-1, -1, -1};
  for (int side = 0, count = 0; side < 2 * dimension; ++side)
    if ((space.medium().sides_beyond(cell) >> side & 1) != 0)
      sides[count++] = side;
  // A layer's cell has one direction along each axis that is stretched, and the others across it.
  const Jacobian jacobian = space.geometry().jacobian(cell, {0.5, 0.5, 0.5});
  for (int i = 0; i < batch.n_stretches; ++i)
    for (int d = 0; d < dimension; ++d)
      store(sides[i] >= 0 &&
                    2 * std::abs(jacobian.columns[d][sides[i] / 2]) > length(jacobian.columns[d])
                ? 1
                : 0);

  if (attenuates)
    for (const double loss : sampler.losses(cell).first(batch.n_shares))
      std::ranges::for_each(space.medium().attenuation()->at(loss).shares, store);

  const bool is_constant = batch.metric == Metric::constant;
  for (int d = 0; d < dimension && is_constant; ++d)
    store(metric[0].metric[d] / sampler.weights()[0]);
  std::vector<Point> points(batch.n_stretches > 0 ? n_nodes : 0);
  if (!points.empty())
    space.geometry().map(cell, sampler.rule().points, points.data());
  for (std::size_t node = 0; node < n_nodes; ++node) {
    if (!is_constant)
      std::ranges::for_each(
          std::span(metric[node].metric).first(kernel::n_metric_entries(batch.metric, dimension)),
          store);
    for (int i = 0; i < batch.n_stretches; ++i)
      store(sides[i] >= 0 ? profile.rate(points[node], sides[i]) : 0);
  }
}

void CellMemory::find_load(const kernel::Relaxation &rule, const Vector &x, const Extent &extent,
                           Vector &values, Vector &load) const {
  LEAPWAVE_ASSERT(values.size() == size && load.size() >= space.n_slots(lowest_tier()),
                  "there is room for the memory and its load");
  const kernel::MemoryBatches cells{space.batches().shape, batches.data(), slots.data(),
                                    coefficients.data(), values.data()};
  const auto run = [&](std::size_t first, std::size_t last, kernel::Finisher *) {
    loop(cells, rule, first_batches[first], first_batches[last], x.data(), load.data());
  };
  space.sweep(std::cref(run), load.data(), lowest_tier(), {}, nullptr, extent);
}

template <typename Visit>
void CellMemory::for_each_gradient(const Visit &visit) const {
  std::vector<Jacobian> jacobians(n_nodes);
  for (std::size_t index = 0; index < places.size(); ++index) {
    if (places[index].batch < 0)
      continue;
    const Cell &cell = space.mesh().cells()[index];
    const kernel::MemoryBatch &batch = batches[places[index].batch];
    // The field of each of the batch's memories, or −1 if this cell has no such stretch.
    std::vector<int> fields;
    for (int side = 0; side < 2 * dimension; ++side)
      if ((space.medium().sides_beyond(cell) >> side & 1) != 0)
        fields.push_back(side / 2);
    fields.resize(batch.n_stretches, -1);
    for (int l = 0; attenuates && l < n_relaxations; ++l)
      fields.push_back((stretches ? dimension : 0) + l);

    space.geometry().differentiate(cell, lobatto(space.degree() + 1).points, jacobians.data());
    std::size_t value = batch.first_value + places[index].lane;
    for (std::size_t node = 0; node < n_nodes; ++node)
      for (const int field : fields) {
        if (field >= 0)
          visit(field * dimension, index * n_nodes + node, value, jacobians[node]);
        value += std::size_t{1} * dimension * lanes;
      }
  }
}

std::vector<Vector> CellMemory::to_components(const Vector *values) const {
  if (values == nullptr)
    return std::vector<Vector>(n_components);
  std::vector<Vector> components(n_components, Vector(places.size() * n_nodes));
  if (space.medium().is_solid()) {
    for_each_solid_value([&](int component, std::size_t point, std::size_t value) {
      components[component][point] = (*values)[value];
    });
    return components;
  }
  for_each_gradient([&](int first, std::size_t point, std::size_t value, const Jacobian &jacobian) {
    const std::array<Point, 3> gradients = jacobian.inverse();
    for (int d = 0; d < dimension; ++d, value += lanes)
      for (int axis = 0; axis < dimension; ++axis)
        components[first + axis][point] += (*values)[value] * gradients[d][axis];
  });
  return components;
}

Vector CellMemory::from_components(const std::vector<Vector> &components) const {
  LEAPWAVE_ASSERT(std::ssize(components) == n_components, "the field is of this memory");
  Vector values(size);
  if (space.medium().is_solid()) {
    for_each_solid_value([&](int component, std::size_t point, std::size_t value) {
      values[value] = components[component][point];
    });
    return values;
  }
  for_each_gradient([&](int first, std::size_t point, std::size_t value, const Jacobian &jacobian) {
    for (int d = 0; d < dimension; ++d, value += lanes)
      for (int axis = 0; axis < dimension; ++axis)
        values[value] += components[first + axis][point] * jacobian.columns[d][axis];
  });
  return values;
}

} // namespace leapwave

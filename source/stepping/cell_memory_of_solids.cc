// The memory of a solid's cells. It is kept along x, y and z, and so means the same on any mesh.

#include <leapwave/stepping/cell_memory.h>

#include <bit>

namespace leapwave {

using kernel::Metric;
using kernel::n_relaxations;

unsigned CellMemory::axes_of(int cell) const {
  const unsigned sides = space.medium().sides_beyond(space.mesh().cells()[cell]);
  unsigned axes = 0;
  for (int axis = 0; axis < dimension; ++axis)
    axes |= (sides >> 2 * axis & 3) != 0 ? 1U << axis : 0;
  return axes;
}

/// A lane has the rate 0 along an axis that only the others stretch.
void CellMemory::size_solid_batch(std::span<const int> cells, kernel::MemoryBatch &batch) {
  for (const int cell : cells)
    batch.axes |= axes_of(cell);
  const int n_stretches = batch.n_stretches = std::popcount(batch.axes);
  const std::size_t of_law = (batch.metric == Metric::full ? dimension * dimension : dimension) + 3;
  const std::size_t n_entries = 2UL * n_relaxations * batch.n_shares +
                                of_law * (batch.metric == Metric::constant ? 1 : n_nodes) +
                                n_nodes * n_stretches;
  coefficients.resize(coefficients.size() + n_entries * lanes, 0.);
  size += n_nodes * lanes *
          (n_stretches * dimension * dimension + (attenuates ? n_relaxations * n_strains() : 0));
}

void CellMemory::fill_solid(std::size_t index, const LayerProfile &profile, CellSampler &sampler) {
  const Cell &cell = space.mesh().cells()[index];
  const kernel::MemoryBatch &batch = batches[places[index].batch];
  std::size_t next = batch.first_coefficient + places[index].lane;
  const auto store = [&](double value) { coefficients[std::exchange(next, next + lanes)] = value; };
  if (attenuates) {
    const std::span<const double> given = sampler.losses(cell);
    const std::vector<double> of_p(given.begin(), given.end());
    const std::span<const double> of_s = sampler.losses(cell, Wave::shear);
    for (std::size_t node = 0; node < batch.n_shares; ++node)
      for (const double loss : {of_p[node], of_s[node]})
        std::ranges::for_each(space.medium().attenuation()->at(loss).shares, store);
  }

  const auto store_law = [&](const SolidPoint &point, double weight) {
    for (int d = 0; d < dimension; ++d)
      for (int j = 0; j < dimension; ++j)
        if (batch.metric == Metric::full || d == j)
          store(point.inverse[d][j]);
    for (const double value : {point.lambda, point.mu, weight * point.volume})
      store(value);
  };
  const std::span<const SolidPoint> at = sampler.solid(cell, space.media()[index]);
  if (batch.metric == Metric::constant)
    store_law(sampler.constant_solid(cell, space.media()[index]), 1);
  std::vector<Point> points(batch.axes != 0 ? n_nodes : 0);
  if (!points.empty())
    space.geometry().map(cell, sampler.rule().points, points.data());
  const unsigned sides = space.medium().sides_beyond(cell);
  for (std::size_t node = 0; node < n_nodes; ++node) {
    const SolidPoint &point = at[node];
    if (batch.metric != Metric::constant)
      store_law(point, sampler.weights()[node]);
    if (batch.axes == 0)
      continue;
    Point rates{};

    for (int side = 0; side < 2 * dimension; ++side)
      if ((sides >> side & 1) != 0)
        rates[side / 2] = profile.rate(points[node], side);

    for (int axis = 0; axis < dimension; ++axis)
      if ((batch.axes >> axis & 1) != 0)
        store(rates[axis]);
  }
}

void CellMemory::for_each_solid_value(
    const std::function<void(int, std::size_t, std::size_t)> &visit) const {
  const int per_axis = dimension * dimension, of_layer = stretches ? dimension * per_axis : 0;
  std::vector<int> fields;
  for (std::size_t index = 0; index < places.size(); ++index) {
    if (places[index].batch < 0)
      continue;
    const kernel::MemoryBatch &batch = batches[places[index].batch];
    // The component of each of a node's values, or −1 for one that has no effect in this cell.
    fields.clear();
    const unsigned own_axes = axes_of(static_cast<int>(index));
    for (int component = 0; component < n_components; ++component)
      if (component >= of_layer || (own_axes >> component / per_axis & 1) != 0)
        fields.push_back(component);
      else if ((batch.axes >> component / per_axis & 1) != 0)
        fields.push_back(-1);
    std::size_t value = batch.first_value + places[index].lane;
    for (std::size_t node = 0; node < n_nodes; ++node)
      for (const int field : fields) {
        if (field >= 0)
          visit(field, index * n_nodes + node, value);
        value += lanes;
      }
  }
}

} // namespace leapwave

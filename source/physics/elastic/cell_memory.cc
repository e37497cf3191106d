#include "parts.h"

#include <leapwave/base/parallel.h>

namespace leapwave::elastic {
namespace {

using kernel::Metric;
using kernel::n_relaxations;

/// The memory variables of a solid lie along x, y and z, and so mean the same on any mesh.
class Memory final : public CellMemory {
public:
  Memory(const Operator &op, const PmlProfile &profile)
      : CellMemory(op.space(), power(op.space().dimension(), 2),
                   n_strains(op.space().dimension())) {
    if (!exists())
      return;
    parallel::together([&] {
      CellSampler sampler = space.sampler(lobatto(space.degree() + 1));
      const auto sort = [&](std::vector<int> &cells) {
        std::ranges::stable_sort(cells, {}, [&](int cell) { return axes_of(cell); });
      };
      make_batches(sampler, sort, std::bind_front(&Memory::append, this));
      IsotropicLaw law(sampler);
      for (std::size_t cell = 0; cell < places.size(); ++cell)
        if (places[cell].batch >= 0)
          fill(cell, law, profile, sampler);
    });
  }

private:
  static int n_strains(int dimension) { return dimension * (dimension + 1) / 2; }

  /// Returns a bit for each of x, y and z that the PML stretches in a cell.
  unsigned axes_of(int cell) const {
    const unsigned sides = space.medium().sides_beyond(space.mesh().cells()[cell]);
    unsigned axes = 0;
    for (int axis = 0; axis < dimension; ++axis)
      axes |= (sides >> 2 * axis & 3) != 0 ? 1U << axis : 0;
    return axes;
  }

  /// A lane has the rate 0 along an axis that only the others stretch.
  void append(std::span<const int> cells, kernel::MemoryBatch &batch) {
    for (const int cell : cells)
      batch.axes |= axes_of(cell);
    const int n_stretches = batch.n_stretches = std::popcount(batch.axes);
    const std::size_t of_law =
        (batch.metric == Metric::full ? dimension * dimension : dimension) + 3;
    const std::size_t n_entries = 2UL * n_relaxations * batch.n_shares +
                                  of_law * (batch.metric == Metric::constant ? 1 : n_nodes) +
                                  n_nodes * n_stretches;
    coefficients.resize(coefficients.size() + n_entries * lanes, 0.);
    size += n_nodes * lanes *
            (n_stretches * dimension * dimension +
             (attenuates ? n_relaxations * n_strains(dimension) : 0));
  }

  void fill(std::size_t index, IsotropicLaw &law, const PmlProfile &profile, CellSampler &sampler) {
    const Cell &cell = space.mesh().cells()[index];
    const kernel::MemoryBatch &batch = batches[places[index].batch];
    std::size_t next = batch.first_coefficient + places[index].lane;
    const auto store = [&](double value) {
      coefficients[std::exchange(next, next + lanes)] = value;
    };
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
    if (batch.metric == Metric::constant) {
      law.reinit_constant(cell, space.media()[index]);
      store_law(law[0], 1);
    } else {
      law.reinit(cell, space.media()[index]);
    }
    std::vector<Point> points(batch.axes != 0 ? n_nodes : 0);
    if (!points.empty())
      space.geometry().map(cell, sampler.rule().points, points.data());
    const unsigned sides = space.medium().sides_beyond(cell);
    for (std::size_t node = 0; node < n_nodes; ++node) {
      if (batch.metric != Metric::constant)
        store_law(law[node], sampler.weights()[node]);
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

  void for_each_term(bool, const Term &visit) const override {
    const int per_axis = dimension * dimension, of_layer = stretches ? dimension * per_axis : 0;
    std::vector<int> fields;
    for (std::size_t index = 0; index < places.size(); ++index) {
      if (places[index].batch < 0)
        continue;
      const kernel::MemoryBatch &batch = batches[places[index].batch];
      // Each value of a node has a component, or −1 if it has no effect in this cell.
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
            visit(field, index * n_nodes + node, value, 1);
          value += lanes;
        }
    }
  }
};

} // namespace

std::unique_ptr<CellMemory> make_cell_memory(const Operator &op, const PmlProfile &profile) {
  return std::make_unique<Memory>(op, profile);
}

} // namespace leapwave::elastic

#include "parts.h"

#include <leapwave/base/parallel.h>

namespace leapwave::scalar {
namespace {

using kernel::Metric;
using kernel::n_relaxations;

/// The memory variables of a scalar wave lie along each cell's own directions.
class Memory final : public CellMemory {
public:
  Memory(const Operator &op, const PmlProfile &profile)
      : CellMemory(op.space(), op.space().dimension(), op.space().dimension()) {
    if (!exists())
      return;
    parallel::together([&] {
      CellSampler sampler = space.sampler(lobatto(space.degree() + 1));
      make_batches(sampler, {}, std::bind_front(&Memory::append, this));
      op.for_each_cell([&](std::size_t cell, const CellLaw &law) {
        if (places[cell].batch >= 0)
          fill(cell, law, profile, sampler);
      });
    });
  }

private:
  void append(std::span<const int> cells, kernel::MemoryBatch &batch) {
    for (const int cell : cells)
      batch.n_stretches =
          std::max<int>(batch.n_stretches,
                        std::popcount(space.medium().sides_beyond(space.mesh().cells()[cell])));
    const std::size_t n_entries = 1UL * batch.n_stretches * dimension +
                                  1UL * batch.n_shares * n_relaxations +
                                  n_nodes * batch.n_stretches +
                                  (batch.metric == Metric::constant ? 1 : n_nodes) *
                                      kernel::n_metric_entries(batch.metric, dimension);
    coefficients.resize(coefficients.size() + n_entries * lanes, 0.);
    size += n_nodes * (batch.n_stretches + (attenuates ? n_relaxations : 0)) * dimension * lanes;
  }

  void fill(std::size_t index, const CellLaw &law, const PmlProfile &profile,
            CellSampler &sampler) {
    const Cell &cell = space.mesh().cells()[index];
    const kernel::MemoryBatch &batch = batches[places[index].batch];
    std::size_t next = batch.first_coefficient + places[index].lane;
    const auto store = [&](double value) {
      coefficients[std::exchange(next, next + lanes)] = value;
    };

    std::array sides{-1, -1, -1};
    for (int side = 0, count = 0; side < 2 * dimension; ++side)
      if ((space.medium().sides_beyond(cell) >> side & 1) != 0)
        sides[count++] = side;
    // A PML cell has one direction along each stretched axis, and the others across it.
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
      store(law.metric(0, 0)[d] / sampler.weights()[0]);
    std::vector<Point> points(batch.n_stretches > 0 ? n_nodes : 0);
    if (!points.empty())
      space.geometry().map(cell, sampler.rule().points, points.data());
    for (std::size_t node = 0; node < n_nodes; ++node) {
      for (int entry = 0; !is_constant && entry < kernel::n_metric_entries(batch.metric, dimension);
           ++entry)
        store(law.metric(node, 0)[entry]);
      for (int i = 0; i < batch.n_stretches; ++i)
        store(sides[i] >= 0 ? profile.rate(points[node], sides[i]) : 0);
    }
  }

  void for_each_term(bool is_inverse, const Term &visit) const override {
    std::vector<Jacobian> jacobians(n_nodes);
    for (std::size_t index = 0; index < places.size(); ++index) {
      if (places[index].batch < 0)
        continue;
      const Cell &cell = space.mesh().cells()[index];
      const kernel::MemoryBatch &batch = batches[places[index].batch];
      // Each memory variable has a field, or −1 if this cell has no such stretch.
      std::vector<int> fields;
      for (int side = 0; side < 2 * dimension; ++side)
        if ((space.medium().sides_beyond(cell) >> side & 1) != 0)
          fields.push_back(side / 2);
      fields.resize(batch.n_stretches, -1);
      for (int l = 0; attenuates && l < n_relaxations; ++l)
        fields.push_back((stretches ? dimension : 0) + l);

      space.geometry().differentiate(cell, lobatto(space.degree() + 1).points, jacobians.data());
      std::size_t value = batch.first_value + places[index].lane;
      for (std::size_t node = 0; node < n_nodes; ++node) {
        const Tensor map = is_inverse ? jacobians[node].columns : jacobians[node].inverse();
        for (const int field : fields)
          for (int d = 0; d < dimension; ++d, value += lanes)
            for (int axis = 0; field >= 0 && axis < dimension; ++axis)
              visit(field * dimension + axis, index * n_nodes + node, value, map[d][axis]);
      }
    }
  }
};

} // namespace

std::unique_ptr<CellMemory> make_cell_memory(const Operator &op, const PmlProfile &profile) {
  return std::make_unique<Memory>(op, profile);
}

} // namespace leapwave::scalar

#include <leapwave/base/assertion.h>
#include <leapwave/base/parallel.h>
#include <leapwave/space/norms.h>

namespace leapwave {

Norms::Norms(const Space &space, CellMarks left_out)
    : functions(space), marks(std::move(left_out)),
      others_leave_out(parallel::any(std::ranges::count(marks, 1) > 0)),
      integral_loops(kernel::instruction_set().integral_loops(space.dimension(), space.degree())) {
  if (!others_leave_out)
    marks.clear();
  if (!marks.empty())
    for (const int cell : space.layout().cell_at)
      counted.push_back(cell >= 0 && counts(cell) ? 1 : 0);
  parallel::together([&] { sample_coefficients(); });
}

void Norms::sample_coefficients() {
  const SlotLayout &layout = functions.layout();
  const std::size_t lanes = layout.lanes;
  const auto n_entries = [&](const kernel::Batch &batch) {
    return kernel::n_metric_entries(batch.metric, functions.dimension());
  };
  std::size_t size = 0;
  for (const kernel::Batch &batch : layout.batches) {
    first_coefficients.push_back(size);
    size += (n_entries(batch) + 1) * lanes *
            (batch.metric == kernel::Metric::constant ? 1 : functions.nodes_per_cell());
  }
  coefficients.resize(size);
  CellSampler sampler = functions.sampler(gauss(functions.degree() + 1));
  for (std::size_t number = 0; number < layout.batches.size(); ++number) {
    const kernel::Batch &batch = layout.batches[number];
    for (std::size_t lane = 0; lane < lanes && layout.cell_at[batch.first_cell + lane] >= 0;
         ++lane) {
      const int index = layout.cell_at[batch.first_cell + lane];
      const Cell &cell = functions.mesh().cells()[index];
      std::size_t next = first_coefficients[number] + lane;
      const auto store = [&](const Coefficients &point) {
        for (int entry = 0; entry <= n_entries(batch); ++entry, next += lanes)
          coefficients[next] = entry < n_entries(batch) ? point.metric[entry] : point.mass;
      };
      if (batch.metric == kernel::Metric::constant)
        store(sampler.constant_coefficients(cell, functions.media()[index]));
      else
        std::ranges::for_each(sampler.coefficients(cell, functions.media()[index]), store);
    }
  }
}

kernel::GaussBatches Norms::batches() const {
  return {functions.batches(), first_coefficients.size(), coefficients.data(),
          first_coefficients.data(), counted.empty() ? nullptr : counted.data()};
}

double Norms::norm(Norm norm, const Vector &x) const {
  LEAPWAVE_ASSERT(functions.conforms(x), "a norm is of a function");
  return std::sqrt(parallel::sum(
      integral_loops.products(batches(), norm == Norm::energy, x.data(), nullptr, nullptr).xx));
}

double Norms::whole_norm(Norm norm, const Vector &x) const {
  kernel::GaussBatches all = batches();
  all.counted = nullptr;
  LEAPWAVE_ASSERT(functions.conforms(x), "a norm is of a function");
  return std::sqrt(parallel::sum(
      integral_loops.products(all, norm == Norm::energy, x.data(), nullptr, nullptr).xx));
}

std::vector<double> Norms::squares(Norm norm, const Vector &x) const {
  const std::vector<int> &cell_at = functions.layout().cell_at;
  Vector by_position(cell_at.size());
  LEAPWAVE_ASSERT(functions.conforms(x), "a norm is of a function");
  integral_loops.products(batches(), norm == Norm::energy, x.data(), nullptr, by_position.data());
  std::vector<double> by_cell(functions.mesh().n_cells());
  for (std::size_t position = 0; position < cell_at.size(); ++position)
    if (cell_at[position] >= 0)
      by_cell[cell_at[position]] = by_position[position];
  return by_cell;
}

Products Norms::products(Norm norm, const Vector &x, const Vector &y) const {
  LEAPWAVE_ASSERT(functions.conforms(x) && functions.conforms(y), "products are of functions");
  const Products own =
      integral_loops.products(batches(), norm == Norm::energy, x.data(), y.data(), nullptr);
  std::array sums{own.xx, own.xy, own.yy};
  parallel::sum(sums);
  return {sums[0], sums[1], sums[2]};
}

} // namespace leapwave

#include <leapwave/base/assertion.h>
#include <leapwave/base/parallel.h>
#include <leapwave/space/norms.h>

namespace leapwave {

Norms::Norms(const Space &space, CellMarks left_out)
    : functions(space), marks(std::move(left_out)),
      others_leave_out(parallel::any(std::ranges::count(marks, 1) > 0)),
      integral_loops(space.physics().loops().integral_loops(space.dimension(), space.degree())) {
  if (!others_leave_out)
    marks.clear();
  if (!marks.empty())
    for (const int cell : space.layout().cell_at)
      counted.push_back(cell >= 0 && counts(cell) ? 1 : 0);
  if (const CellMarks in_layer = space.cells_in_layer(); !in_layer.empty())
    for (const int cell : space.layout().cell_at)
      outside_layer.push_back(cell >= 0 && in_layer[cell] == 0 ? 1 : 0);
  parallel::together([&] { sample_coefficients(); });
}

void Norms::sample_coefficients() {
  const SlotLayout &layout = functions.layout();
  const std::size_t lanes = layout.lanes, n_points = functions.nodes_per_cell();

  const auto n_metric_values = [&](const kernel::Batch &batch) -> std::size_t {
    return functions.physics()
        .entry_counts(batch.metric, functions.dimension())
        .total(functions.nodes_per_cell());
  };
  const auto n_cells = [&](const kernel::Batch &batch) {
    return power(batch.width, functions.dimension());
  };
  std::size_t size = 0;
  for (const kernel::Batch &batch : layout.batches) {
    first_coefficients.push_back(size);
    size +=
        lanes * (n_metric_values(batch) + (batch.has_varying_mass ? n_cells(batch) * n_points : 1));
  }
  coefficients.resize(size);

  CellSampler sampler = functions.sampler(gauss(functions.degree() + 1));
  const std::unique_ptr<CellLaw> law = functions.physics().cell_law(sampler);
  const std::vector<Cell> &cells = functions.mesh().cells();
  for (std::size_t number = 0; number < layout.batches.size(); ++number) {
    const kernel::Batch &batch = layout.batches[number];
    for (std::size_t lane = 0; lane < lanes && layout.cell_at[batch.first_cell + lane] >= 0;
         ++lane) {
      const int *in_patch = &layout.cell_at[batch.first_cell + lane];
      double *entries = &coefficients[first_coefficients[number] + lane],
             *masses = entries + n_metric_values(batch) * lanes;
      const bool is_constant = batch.metric == kernel::Metric::constant;
      if (is_constant) {
        law->reinit_constant(cells[*in_patch], functions.media()[*in_patch]);
        law->store(batch.metric, {}, lanes, entries);
        *masses = law->mass(0);
      }
      for (int i = 0; batch.has_varying_mass && i < n_cells(batch); ++i) {
        const int index = in_patch[i * lanes];
        law->reinit(cells[index], functions.media()[index]);
        if (!is_constant)
          law->store(batch.metric, {}, lanes, entries);
        for (std::size_t point = 0; point < n_points; ++point)
          masses[(i * n_points + point) * lanes] = law->mass(point);
      }
    }
  }
}

kernel::GaussBatches Norms::batches(Range range) const {
  return {functions.batches(),
          range.begin,
          range.end,
          coefficients.data(),
          first_coefficients.data(),
          counted.empty() ? nullptr : counted.data()};
}

Products Norms::integrate(Norm norm, const Vector &x, const Vector *y, bool counts_all,
                          const ActiveRanges *active) const {
  LEAPWAVE_ASSERT(functions.satisfies_constraints(x) && (!y || functions.satisfies_constraints(*y)),
                  "integrals are of functions");
  std::array<double, 3> sums{};
  for (const Range range : functions.or_whole(active).batches) {
    kernel::GaussBatches cells = batches(range);
    if (counts_all)
      cells.counted = outside_layer.empty() ? nullptr : outside_layer.data();
    const Products own = integral_loops.products(cells, norm == Norm::energy, x.data(),
                                                 y != nullptr ? y->data() : nullptr, nullptr);
    sums = {sums[0] + own.xx, sums[1] + own.xy, sums[2] + own.yy};
  }
  parallel::sum(sums);
  return {sums[0], sums[1], sums[2]};
}

double Norms::norm(Norm norm, const Vector &x, const ActiveRanges *active) const {
  return std::sqrt(integrate(norm, x, nullptr, false, active).xx);
}

double Norms::whole_norm(Norm norm, const Vector &x, const ActiveRanges *active) const {
  return std::sqrt(integrate(norm, x, nullptr, true, active).xx);
}

std::vector<double> Norms::squares(Norm norm, const Vector &x) const {
  const std::vector<int> &cell_at = functions.layout().cell_at;
  Vector by_position(cell_at.size());
  LEAPWAVE_ASSERT(functions.satisfies_constraints(x), "a norm is of a function");
  for (const Range range : functions.whole().batches)
    integral_loops.products(batches(range), norm == Norm::energy, x.data(), nullptr,
                            by_position.data());
  std::vector<double> by_cell(functions.mesh().n_cells());
  for (std::size_t position = 0; position < cell_at.size(); ++position)
    if (cell_at[position] >= 0)
      by_cell[cell_at[position]] = by_position[position];
  return by_cell;
}

Products Norms::products(Norm norm, const Vector &x, const Vector &y,
                         const ActiveRanges *active) const {
  return integrate(norm, x, &y, false, active);
}

} // namespace leapwave

#include <leapwave/base/assertion.h>
#include <leapwave/base/parallel.h>
#include <leapwave/estimation/residual.h>

namespace leapwave {

ResidualEstimator::ResidualEstimator(const Norms &norms, const std::vector<double> &stretch)
    : norms(norms), faces(norms.space(), stretch),
      crossing_squared(norms.space().layout().cell_at.size()), fluxes(faces.n_fluxes),
      cell_terms(crossing_squared.size()), face_terms(crossing_squared.size()) {
  const Space &space = norms.space();
  for (const kernel::Batch &batch : space.layout().batches)
    for (int lane = 0, lanes = space.layout().lanes; lane < lanes; ++lane) {
      const int *cells = &space.layout().cell_at[batch.first_cell + lane];
      if (*cells < 0)
        break;
      const double crossing = space.geometry().diameter(space.mesh().cells()[*cells]) /
                              space.media()[*cells].mean.speed;
      for (int i = 0, n = power(batch.width, space.dimension()) * lanes; i < n; i += lanes)
        if (norms.counts(cells[i]))
          crossing_squared[batch.first_cell + lane + i] =
              std::pow(crossing * (stretch.empty() ? 1 : stretch[cells[i]]), 2);
    }
  counts.reserve(crossing_squared.size());
  for (const double value : crossing_squared)
    counts.push_back(value > 0 ? 1 : 0);
}

ResidualEstimator::Terms ResidualEstimator::terms(const Combination &x, const Combination &w,
                                                  Norm norm) {
  const Space &space = norms.space();
  const int order = static_cast<int>(norm);
  const auto as_sum = [&](const Combination &sum) {
    LEAPWAVE_ASSERT(space.conforms(sum.first) && (!sum.second || space.conforms(*sum.second)),
                    "the residual is of functions");
    return kernel::Sum{sum.first.data(), sum.second != nullptr ? sum.second->data() : nullptr,
                       sum.factor};
  };
  kernel::ResidualLoop loop{
      as_sum(x),         as_sum(w),         faces.inner_weights[order - 1].data(),
      cell_terms.data(), face_terms.data(), fluxes.data()};
  const kernel::GaussBatches batches = norms.batches();
  norms.loops().residuals(batches, loop);
  faces.exchange(fluxes);
  norms.loops().jumps(shape_tables(space.degree()), faces.pairs.data(), faces.pairs.size(),
                      faces.pair_weights[order - 1].data(), fluxes.data(), face_terms.data());
  const std::size_t n = cell_terms.size();
  const double *second_factor = norm == Norm::l2 ? crossing_squared.data() : nullptr;
  const double cell_sum =
      vector_loops().dot(n, second_factor, crossing_squared.data(), cell_terms.data());
  const double face_sum = vector_loops().dot(n, nullptr, counts.data(), face_terms.data());
  std::array sums{cell_sum, face_sum, loop.x_energy_squared, loop.x_squared, loop.w_squared};
  parallel::sum(sums);
  return {std::sqrt(sums[0]), std::sqrt(sums[1]), std::sqrt(std::max(sums[2], 0.)),
          std::sqrt(sums[3]), std::sqrt(sums[4])};
}

ResidualEstimator::Shares ResidualEstimator::shares(const Vector &x, const Vector &w, Norm norm) {
  const Space &space = norms.space();
  terms(x, w, norm);
  Shares squares{std::vector<double>(space.mesh().n_cells()),
                 std::vector<double>(space.mesh().n_cells())};
  for (std::size_t position = 0; position < cell_terms.size(); ++position)
    if (const double weight = crossing_squared[position]; weight > 0) {
      const int cell = space.layout().cell_at[position];
      squares.cells[cell] = weight * (norm == Norm::l2 ? weight : 1) * cell_terms[position];
      squares.faces[cell] = face_terms[position];
    }
  return squares;
}

} // namespace leapwave

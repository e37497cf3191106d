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
      const double crossing = space.domain().geometry.diameter(space.mesh().cells()[*cells]) /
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
                                                  Norm norm) const {
  const Space &space = norms.space();
  const int order = static_cast<int>(norm);
  const auto filled = [&](const Combination &sum) {
    space.fill_hanging(sum.first);
    if (sum.second != nullptr)
      space.fill_hanging(*sum.second);
    return kernel::Sum{sum.first.data(), sum.second != nullptr ? sum.second->data() : nullptr,
                       sum.factor};
  };
  kernel::ResidualLoop loop{
      filled(x),         filled(w),         faces.inner_weights[order - 1].data(),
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

std::vector<double> ResidualEstimator::scaled_squares(const Vector &x, const Vector &w,
                                                      Norm norm) const {
  const Space &space = norms.space();
  const Terms sums = terms(x, w, norm);
  const double scale = std::pow(residual_scale(space.dimension(), space.degree(), norm), 2);
  // (a + b)² = a² (a + b)/a + b² (a + b)/b
  const auto factor = [&](double part) { return part > 0 ? scale * sums.total() / part : 0; };
  const double of_cells = factor(sums.cells), of_faces = factor(sums.faces);
  std::vector<double> squares(space.mesh().n_cells());
  for (std::size_t position = 0; position < cell_terms.size(); ++position)
    if (crossing_squared[position] > 0)
      squares[space.layout().cell_at[position]] =
          of_cells * std::pow(crossing_squared[position], static_cast<int>(norm)) *
              cell_terms[position] +
          of_faces * face_terms[position];
  return squares;
}

} // namespace leapwave

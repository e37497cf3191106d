#include <leapwave/base/assertion.h>
#include <leapwave/base/parallel.h>
#include <leapwave/estimation/residual.h>

namespace leapwave {

ResidualEstimator::ResidualEstimator(const Norms &norms, const std::vector<double> &stretch)
    : norms(norms), faces(norms.space(), stretch),
      crossing_squared(norms.space().layout().cell_at.size()),
      fluxes(norms.space().n_components() * faces.n_fluxes), cell_terms(crossing_squared.size()),
      face_terms(crossing_squared.size()) {
  const Space &space = norms.space();
  for (const kernel::Batch &batch : space.layout().batches)
    for (int lane = 0, lanes = space.layout().lanes; lane < lanes; ++lane) {
      const int *cells = &space.layout().cell_at[batch.first_cell + lane];
      if (*cells < 0)
        break;
      const double diameter = space.geometry().diameter(space.mesh().cells()[*cells]);
      for (int i = 0, n = power(batch.width, space.dimension()) * lanes; i < n; i += lanes)
        if (norms.counts(cells[i]))
          crossing_squared[batch.first_cell + lane + i] =
              std::pow(diameter / space.media()[cells[i]].mean.least_speed() *
                           (stretch.empty() ? 1 : stretch[cells[i]]),
                       2);
    }
  counts.reserve(crossing_squared.size());
  for (const double value : crossing_squared)
    counts.push_back(value > 0 ? 1 : 0);
}

void ResidualEstimator::clear_fluxes_outside(const Ranges &batches) {
  const auto clear = [&](Index begin, Index end) {
    for (int c = 0; c < norms.space().n_components(); ++c) {
      double *own = fluxes.data() + c * faces.n_fluxes;
      std::fill(own + faces.starts[begin].flux, own + faces.starts[end].flux, 0.);
    }
  };
  for (const Range range : written) {
    Index next = range.begin;
    batches.within(
        range, [&](Index first, Index count) { clear(std::exchange(next, first + count), first); });
    clear(next, range.end);
  }
  written = batches;
}

ResidualEstimator::Terms ResidualEstimator::terms(const Combination &x, const Combination &w,
                                                  Norm norm, const ActiveRanges *active) {
  const Space &space = norms.space();
  const int order = static_cast<int>(norm);
  const auto as_sum = [&](const Combination &sum) {
    LEAPWAVE_ASSERT(space.satisfies_constraints(sum.first) &&
                        (!sum.second || space.satisfies_constraints(*sum.second)),
                    "the residual is of functions");
    return kernel::Sum{sum.first.data(), sum.second != nullptr ? sum.second->data() : nullptr,
                       sum.factor};
  };
  const Ranges &batches = space.or_whole(active).batches;
  clear_fluxes_outside(batches);
  kernel::ResidualLoop loop{as_sum(x),         as_sum(w), nullptr,       cell_terms.data(),
                            face_terms.data(), nullptr,   faces.n_fluxes};
  for (const Range range : batches) {
    loop.inner_face_weights =
        &faces.inner_weights[order - 1][faces.starts[range.begin].inner_weight];
    loop.fluxes = &fluxes[faces.starts[range.begin].flux];
    norms.loops().residuals(norms.batches(range), loop);
  }
  for (int c = 0; c < space.n_components(); ++c) {
    double *own = fluxes.data() + c * faces.n_fluxes;
    faces.exchange(own);
    for (const Range range : batches) {
      const Index first = faces.starts[range.begin].pair;
      norms.loops().jumps(shape_tables(space.degree()), faces.pairs.data() + first,
                          faces.starts[range.end].pair - first,
                          faces.pair_weights[order - 1].data() + first, own, face_terms.data());
    }
  }

  const std::vector<kernel::Batch> &list = space.layout().batches;
  double cell_sum = 0, face_sum = 0;
  for (const Range range : batches) {
    const std::size_t first = list[range.begin].first_cell;
    const std::size_t n =
        (range.end < list.size() ? list[range.end].first_cell : counts.size()) - first;
    const double *weights = &crossing_squared[first];
    cell_sum +=
        vector_loops().dot(n, norm == Norm::l2 ? weights : nullptr, weights, &cell_terms[first]);
    face_sum += vector_loops().dot(n, nullptr, &counts[first], &face_terms[first]);
  }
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

double residual_scale(const Space &space, Norm norm) {
  const int order = static_cast<int>(norm), degree = space.degree();
  const auto &ratios = space.physics().residual_ratios(space.dimension())[order - 1];
  const auto highest = static_cast<int>(ratios.size());
  // A companion may lie above the calibrated degrees, where the ratios grow at least like this
  // power.
  const double beyond = std::pow(std::max(1., 1. * degree / highest), 1.2 * order);
  return 1 / (beyond * ratios[std::min(degree, highest) - 1]);
}

} // namespace leapwave

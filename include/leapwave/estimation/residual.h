#pragma once

#include <leapwave/estimation/faces.h>
#include <leapwave/space/norms.h>

namespace leapwave {

/// The Babuška–Rheinboldt estimator of a pair (X, W). All calls are collective.
class ResidualEstimator {
public:
  /// `stretch` multiplies each cell's h; empty for none.
  explicit ResidualEstimator(const Norms &norms, const std::vector<double> &stretch = {});

  struct Terms {
    /// The roots of the two sums.
    double cells = 0, faces = 0;
    /// ‖X‖_A, ‖X‖ and ‖W‖, which come at no cost.
    double energy_norm = 0, l2_norm = 0, applied_norm = 0;

    double total() const { return cells + faces; }
  };

  Terms terms(const Combination &x, const Combination &w, Norm norm,
              const Extent *extent = nullptr);

  /// Each cell's share of the squares of the two terms.
  struct Shares {
    std::vector<double> cells, faces;
  };
  Shares shares(const Vector &x, const Vector &w, Norm norm);

private:
  void clear_fluxes_outside(const Ranges &batches);

  const Norms &norms;
  FaceTable faces;
  /// By the kernel's positions: (h/c)² and 1, or 0 for a cell that does not count.
  Vector crossing_squared, counts;
  Vector fluxes, cell_terms, face_terms;
  /// The batches whose fluxes may not be zero.
  Ranges written;
};

/// The factor that takes the estimator close to the true ‖R X − X‖.
double residual_scale(const Space &space, Norm norm);

} // namespace leapwave

#pragma once

#include <leapwave/estimation/faces.h>
#include <leapwave/space/norms.h>

namespace leapwave {

/// Evaluates the Babuška–Rheinboldt estimator of a pair (X, W). All calls are collective.
class ResidualEstimator {
public:
  /// `stretch` multiplies each cell's h, and may be empty.
  explicit ResidualEstimator(const Norms &norms, const std::vector<double> &stretch = {});

  struct Terms {
    /// Each term is the root of a sum.
    double cells = 0, faces = 0;
    /// ‖X‖_A, ‖X‖ and ‖W‖ come at no cost.
    double energy_norm = 0, l2_norm = 0, applied_norm = 0;

    double total() const { return cells + faces; }
  };

  Terms terms(const Combination &x, const Combination &w, Norm norm,
              const ActiveRanges *active = nullptr);

  /// Each cell has a share of both terms' squares.
  struct Shares {
    std::vector<double> cells, faces;
  };
  Shares shares(const Vector &x, const Vector &w, Norm norm);

private:
  void clear_fluxes_outside(const Ranges &batches);

  const Norms &norms;
  FaceTable faces;
  /// Each kernel position has (h/c)² and 1, or 0 for a cell that does not count.
  Vector crossing_squared, counts;
  Vector fluxes, cell_terms, face_terms;
  /// Only these batches may have nonzero fluxes.
  Ranges written;
};

/// This factor takes the estimator close to the true ‖R X − X‖.
double residual_scale(const Space &space, Norm norm);

} // namespace leapwave

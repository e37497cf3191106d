#pragma once

#include <leapwave/space/space.h>

namespace leapwave {

/// Lists the faces of the residual estimator's jumps, with weights for σ = 1 and 2.
struct FaceTable {
  /// Collective. `stretch` multiplies each cell's h, and may be empty.
  FaceTable(const Space &space, const std::vector<double> &stretch);

  /// Collective. Brings in the fluxes of the sides that other ranks hold.
  void exchange(double *fluxes) const;

  /// Each component has so many fluxes.
  std::size_t n_fluxes = 0;
  /// Faces between patches and on Neumann boundaries are sorted by a local side's batch.
  std::vector<kernel::FacePair> pairs;
  std::array<std::vector<double>, 2> pair_weights;
  /// kernel::ResidualLoop gives the layout.
  std::array<Vector, 2> inner_weights;

  /// Each batch starts here in these arrays. One more entry marks the end.
  struct Start {
    Index flux = 0, inner_weight = 0, pair = 0;
  };
  std::vector<Start> starts;

  /// Both ranks list the starts of the exchanged fluxes in the same order.
  struct Border {
    int rank;
    std::vector<Index> outgoing, incoming;
  };

  std::vector<Border> borders;
  int lanes, n_face_points;
};

} // namespace leapwave

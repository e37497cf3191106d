#pragma once

#include <leapwave/space/space.h>

namespace leapwave {

/// The faces on which the residual estimator takes jumps, with their weights for σ = 1 and 2.
struct FaceTable {
  /// Collective. `stretch` multiplies each cell's h; empty for none.
  FaceTable(const Space &space, const std::vector<double> &stretch);

  /// Collective. Brings in the fluxes of the sides that other ranks hold.
  void exchange(double *fluxes) const;

  /// The length of one component's array of fluxes.
  std::size_t n_fluxes = 0;
  /// The faces between patches and on Neumann boundaries, by the batch of a side of this rank.
  std::vector<kernel::FacePair> pairs;
  std::array<std::vector<double>, 2> pair_weights;
  /// As kernel::ResidualLoop takes them.
  std::array<Vector, 2> inner_weights;

  /// Where each batch starts in these arrays, and then where the last ends.
  struct Start {
    Index flux = 0, inner_weight = 0, pair = 0;
  };
  std::vector<Start> starts;

  /// Where the fluxes start that go to a rank and that come from it, in an order that both know.
  struct Border {
    int rank;
    std::vector<Index> outgoing, incoming;
  };

  std::vector<Border> borders;
  int lanes, n_face_points;
};

} // namespace leapwave

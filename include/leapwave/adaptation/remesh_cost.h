#pragma once

#include <functional>

namespace leapwave {

struct RemeshCostModel {
  /// A mesh that holds the waves for a given time has so many cells.
  std::function<double(double)> n_cells;
  /// One mesh may be planned for at most `longest` of the remaining time.
  double remaining = 0, longest = 0, step = 0;
  /// A mesh change costs so many steps on one of its meshes.
  double change_cost = 0;
  double most_cells = 0;
  /// The first mesh is built without a transfer.
  bool is_first = false;
  /// Waves linger if they stay wherever they have been, as in a slow stratum.
  bool lingers = false;
  /// So many steps of one cell take no time that a user would notice.
  double negligible_cost = 0;
};

/// Returns the next mesh's lifetime at which steps and changes together cost least. A mesh for a
/// longer time has more cells, but those ahead of the wave are inactive.
double best_horizon(const RemeshCostModel &model);

} // namespace leapwave

#pragma once

#include <functional>

namespace leapwave {

/// What a run has before it when it plans a mesh.
struct Journey {
  /// The cells of a mesh that holds the waves for so long.
  std::function<double(double)> n_cells;
  /// The time that is left, the longest that one mesh may be planned for, and Δt.
  double remaining = 0, longest = 0, step = 0;
  /// What a mesh change costs, in steps on one of its meshes.
  double change_cost = 0;
  /// No mesh should have more.
  double most_cells = 0;
  /// Whether the next mesh is built without a transfer.
  bool is_first = false;
  /// Whether the waves are likely to stay wherever they have been, as in a slow layer.
  bool lingers = false;
  /// So many steps of one cell take no time that a user would notice.
  double negligible_cost = 0;
};

/// How long the next mesh should last, so that steps and changes together cost least. A mesh for a
/// longer time has more cells, but those ahead of the wave sleep.
double best_horizon(const Journey &journey);

} // namespace leapwave

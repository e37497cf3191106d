#pragma once

#include <leapwave/adaptation/demands.h>
#include <leapwave/adaptation/survey.h>

namespace leapwave {

/// The mesh is to keep shape_weight · shape + growth_weight · growth within `amount`.
struct SpaceBudget {
  double amount = 0, shape_weight = 1, growth_weight = 1;
};

struct Marking {
  Demands demands;
  /// What the indicators' totals and the number of cells should be at the marked levels.
  double shape = 0, growth = 0, n_cells = 0;
  /// The centre of the cell with the largest error among those that Maximum level holds back.
  std::optional<Point> held_back;
  /// That of the cell that is furthest from its level.
  Point worst_place{};
};

/// Collective. The crossing time at which a mesh that has it everywhere would just meet the budget,
/// as far as travelling waves decide it; infinite if there are none.
double even_crossing_time(const Survey &survey, const SpaceBudget &budget);

/// Collective. The levels that meet the budget with about the fewest cells. A wave takes its finest
/// cells wherever it goes, so it gets none much finer than even_crossing_time().
Marking mark(const Survey &survey, const SpaceBudget &budget, int maximum_level,
             double travel_time);

} // namespace leapwave

#pragma once

#include <leapwave/adaptation/error_indicators.h>
#include <leapwave/adaptation/size_field.h>

namespace leapwave {

/// The mesh is to keep shape_weight · shape + growth_weight · growth within `amount`.
struct SpaceBudget {
  double amount = 0, shape_weight = 1, growth_weight = 1;
};

struct Marking {
  SizeField size_field;
  /// The marked levels should give these totals and so many cells.
  double shape = 0, growth = 0, n_cells = 0;
  /// Maximum level holds back the largest error at this cell centre.
  std::optional<Point> held_back;
  /// The cell here is furthest from its level.
  Point worst_place{};
};

/// Collective. Returns the uniform crossing time at which the travelling waves would just meet the
/// budget, or infinity if there are none.
double even_crossing_time(const ErrorIndicators &indicators, const SpaceBudget &budget);

/// Collective. Finds levels that meet the budget with about the fewest cells. A wave takes its
/// finest cells along, so it gets none much finer than even_crossing_time().
Marking mark(const ErrorIndicators &indicators, const SpaceBudget &budget, int maximum_level,
             double travel_time);

} // namespace leapwave

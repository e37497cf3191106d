#pragma once

#include <leapwave/mesh/cell.h>

#include <vector>

namespace leapwave {

/// Cells in the order of the space-filling curve, each with the same number of values.
struct CellData {
  std::size_t values_per_cell = 0;
  std::vector<Cell> cells;
  std::vector<double> values;

  const double *of(std::size_t cell) const { return values.data() + cell * values_per_cell; }
  double *of(std::size_t cell) { return values.data() + cell * values_per_cell; }
  /// The range of the cells that overlap `cell`: one that contains it, or those inside it.
  std::pair<std::size_t, std::size_t> overlapping(const Cell &cell) const;
};

/// The cells with their own levels, as MeshPlan's constructor takes them.
CellData with_own_levels(std::vector<Cell> cells);

/// Collective. From data that covers the domain, the part that overlaps the stretch of the curve
/// from the first of `cells` to the last.
CellData fetch(CellData data, const std::vector<Cell> &cells);

/// Collective. Puts cells that lie in any order, on any ranks, into the order of the curve.
CellData sorted_along_curve(CellData data);

} // namespace leapwave

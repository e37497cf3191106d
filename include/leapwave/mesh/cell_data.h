#pragma once

#include <leapwave/mesh/cell.h>

#include <vector>

namespace leapwave {

/// The cells follow the space-filling curve, and each has equally many values.
struct CellData {
  std::size_t values_per_cell = 0;
  std::vector<Cell> cells;
  std::vector<double> values;

  const double *of(std::size_t cell) const { return values.data() + cell * values_per_cell; }
  double *of(std::size_t cell) { return values.data() + cell * values_per_cell; }
  /// Returns the range of the one cell that contains `cell`, or of those inside it.
  std::pair<std::size_t, std::size_t> overlapping(const Cell &cell) const;
};

/// Gives each cell its level as its value, for MeshPlan's constructor.
CellData with_own_levels(std::vector<Cell> cells);

/// Collective. Returns the part of the data, which must cover the domain, that overlaps the curve
/// from the first of `cells` to the last.
CellData fetch(CellData data, const std::vector<Cell> &cells);

/// Collective. Puts cells that lie in any order, on any ranks, into the order of the curve.
CellData sorted_along_curve(CellData data);

} // namespace leapwave

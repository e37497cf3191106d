#pragma once

#include <leapwave/space/norms.h>

namespace leapwave {

/// Two spaces of one degree on two meshes of a run, which may be spread differently over the
/// ranks. Results belong to the second. All calls are collective.
class MeshPair {
public:
  MeshPair(const Space &from, const Space &to);

  const Space &from, &to;

  /// The cells of the second mesh that the first does not have.
  CellMarks changed_cells() const;
  /// For each cell of the second mesh, so many levels coarser is the first mesh there, or 0.
  std::vector<int> levels_gained() const;

  /// The cells of the second mesh that overlap a marked one of the first.
  CellMarks carry(const CellMarks &old) const;

  /// The nodal interpolant.
  Vector interpolate(const Vector &old) const;
  /// Values that were moved a level at a time are the interpolant of an interpolant wherever cells
  /// were joined more than once. This puts the plain interpolant there. `old_values` gives what was
  /// moved, and is called only if that is needed.
  void mend_repeated_coarsening(const std::function<CellData()> &old_values, CellData &moved) const;

  struct Difference {
    /// ∫ g φ for each basis function φ, exactly.
    Vector load;
    /// ‖g‖² on each cell.
    std::vector<double> squares;
  };

  /// Of g = now − old, on the marked cells or else on all. `now` may be null for zero.
  Difference difference(const Vector &old, const Vector *now, const CellMarks &only = {}) const;

private:
  void interpolate_from_parts(const CellData &old, std::size_t cell, double *values) const;

  /// The first mesh's cells that overlap this rank's of the second, and the range for each.
  std::vector<Cell> old_cells;
  std::vector<std::pair<std::size_t, std::size_t>> ranges;
};

} // namespace leapwave

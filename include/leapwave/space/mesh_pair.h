#pragma once

#include <leapwave/space/norms.h>

namespace leapwave {

/// Relates two spaces of one degree, whose meshes may be partitioned differently. Results belong to
/// the second. All calls are collective.
class MeshPair {
public:
  MeshPair(const Space &from, const Space &to);

  const Space &from, &to;

  CellMarks changed_cells() const;
  /// Returns how many levels finer each cell is than the first mesh, or 0.
  std::vector<int> levels_gained() const;

  /// Marks the cells that overlap a marked one of the first mesh.
  CellMarks carry(const CellMarks &old) const;

  Vector interpolate(const Vector &old) const;
  /// Repeated coarsening leaves an interpolant of an interpolant, which this replaces by the plain
  /// one. `old_values` gives what was moved, and is called only if needed.
  void mend_repeated_coarsening(const std::function<CellData()> &old_values, CellData &moved) const;

  struct Difference {
    /// The load ∫ g φ is exact.
    Vector load;
    /// Each cell has its ‖g‖².
    std::vector<double> squares;
  };

  /// Integrates g = now − old on the marked cells, or else on all. A null `now` is zero.
  Difference difference(const Vector &old, const Vector *now, const CellMarks &only = {}) const;

private:
  void interpolate_from_parts(const CellData &old, std::size_t cell, double *values) const;

  /// These old cells overlap this rank's new ones, each of which has a range of them.
  std::vector<Cell> old_cells;
  std::vector<std::pair<std::size_t, std::size_t>> ranges;
};

} // namespace leapwave

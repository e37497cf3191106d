#pragma once

#include <leapwave/space/space.h>
#include <map>

namespace leapwave {

/// A hanging node passes its mass on to its masters by the constraints' weights C. Some of those
/// are negative, so a master is left with too little if the density varies much along the face,
/// and then no time step is stable. On such a face only the share of the least density goes through
/// C, and the rest through |C| with its rows scaled to sum to 1. All calls are collective.
class Lumping {
public:
  Lumping() = default;
  /// `cell_masses` holds each slot's share of this rank's cells.
  Lumping(const Space &space, const Vector &cell_masses);

  /// Does as Space::assemble(), for a quantity that is spread like the mass.
  void assemble(const Space &space, Vector &values) const;

private:
  /// For some hanging parts, this has the share of each node's mass that goes through |C|.
  std::map<std::size_t, std::vector<double>> shares;
};

/// Adds a part's values to its masters' slots in `target`, by the product of the given matrices.
/// Those take the nodes of each half of an interval to its masters.
void add_to_masters(const Space &space, const kernel::HangingPart &part,
                    const std::array<Matrix1d, 2> &halves, CellValues &values, double *target);

/// Returns those matrices for the squares of the constraints' weights.
std::array<Matrix1d, 2> squared_constraints(int degree);

} // namespace leapwave

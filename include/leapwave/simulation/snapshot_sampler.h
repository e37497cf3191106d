#pragma once

#include <leapwave/output/results.h>
#include <leapwave/simulation/solution.h>
#include <leapwave/space/interpolation.h>

namespace leapwave {

/// Reads a solution at the evenly spaced points of a snapshot, in the cells outside a matched
/// layer.
class SnapshotSampler {
public:
  SnapshotSampler(Solution &solution, const Instant &now);
  SnapshotSampler(const SnapshotSampler &) = delete;

  /// Collective. It reads through this sampler.
  Snapshot snapshot(long mesh_number, bool with_indicator);

private:
  using Fill = std::function<void(std::size_t, double *)>;
  Fill values_of(const Vector &x) const;
  Fill speeds_of(Wave wave);
  /// `write` makes so many values of the gradient of U at each point.
  Fill of_gradient(int width, void (*write)(const Tensor &, double *));
  const Cell &cell(std::size_t i) const { return space.mesh().cells()[shown[i]]; }

  Solution &solution;
  const Instant &now;
  const Space &space;
  Rule even;
  Matrix1d to_even;
  CellSampler sampler;
  CellSlopes slopes;
  std::vector<std::size_t> shown;
  std::vector<double> squares;
};

} // namespace leapwave

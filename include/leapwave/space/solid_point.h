#pragma once

#include <leapwave/kernel/layout.h>
#include <leapwave/mesh/geometry.h>
#include <leapwave/mesh/medium.h>

namespace leapwave {

/// A row for each component, and a column for each direction.
using Tensor = std::array<Point, 3>;

/// A solid at one point of the unit cube.
struct SolidPoint {
  SolidPoint() = default;
  SolidPoint(const Jacobian &jacobian, const Material &material);
  void set(const Material &material);

  /// From derivatives along the cell's directions to those along x, y and z.
  Tensor to_gradient(const Tensor &slopes, int dimension) const;
  /// |J| σ J⁻ᵀ, which has the energy's density as its product with the slopes.
  Tensor flux(const Tensor &slopes, int dimension) const;
  /// The metric of the block of K that takes a component to itself.
  std::array<double, 6> own_metric(int component, int dimension) const;
  double mass() const { return density * volume; }

  /// The gradient of each reference coordinate.
  Tensor inverse{};
  /// |J|
  double volume = 0;
  double lambda = 0, mu = 0, density = 0;
};

/// Writes one lane of a cell's entries, as kernel::entry_counts() has them. `weights` are those of
/// the quadrature, or empty to leave them out. A constant metric takes one point, and no weight.
void store_entries(std::span<const SolidPoint> points, std::span<const double> weights,
                   kernel::Metric metric, int dimension, std::size_t lanes, double *entries);

/// The other way. The volumes are then in the moduli, and a constant metric gets the weights.
void load_entries(const double *entries, std::span<const double> weights, kernel::Metric metric,
                  int dimension, std::size_t lanes, std::span<SolidPoint> points);

} // namespace leapwave

#pragma once

#include <leapwave/base/tensor_product.h>
#include <leapwave/kernel/layout.h>
#include <leapwave/mesh/medium.h>
#include <leapwave/mesh/mesh.h>

namespace leapwave {

/// What the nodes of a cell show of its material.
struct CellMedium {
  Material mean;
  float slowest = 0, fastest = 0;
  bool is_uniform = true;
  kernel::Metric metric = kernel::Metric::constant;
};

/// Collective. One for each of this rank's cells.
std::vector<CellMedium> survey_media(const Mesh &mesh, const Medium &medium, int degree);

/// The integrands' factors at one point of the unit cube.
struct Coefficients {
  /// w c² |J| J⁻¹J⁻ᵀ, in the order of kernel::Metric.
  std::array<double, 6> metric{};
  /// w |J|
  double mass = 0;
};

/// Evaluates cells at the points of one product rule. Each result lasts until the next call.
class CellSampler {
public:
  CellSampler(const Geometry &geometry, const Medium &medium, const Rule &rule);

  const Rule &rule() const { return points; }
  const std::vector<double> &weights() const { return product_weights; }

  /// Taken just inside the cell, so that a jump across a face stays sharp.
  std::span<const Material> materials(const Cell &cell);
  /// `cell` may also be a part of the cell that `medium` describes.
  std::span<const Coefficients> coefficients(const Cell &cell, const CellMedium &medium);
  /// For a constant metric.
  Coefficients constant_coefficients(const Cell &cell, const CellMedium &medium) const;
  /// w |J| times the quadrature weight.
  std::span<const double> masses(const Cell &cell, const CellMedium &medium);

private:
  const Geometry &geometry;
  const Medium &whole_medium;
  const Rule &points;
  std::vector<double> product_weights, inner_points, mass_values;
  std::vector<Point> images;
  std::vector<Jacobian> jacobians;
  std::vector<Material> material_values;
  std::vector<Coefficients> values;
};

const kernel::Shape &shape_tables(int degree);

} // namespace leapwave

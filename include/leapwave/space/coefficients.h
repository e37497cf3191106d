#pragma once

#include <leapwave/base/tensor_product.h>
#include <leapwave/kernel/layout.h>
#include <leapwave/mesh/medium.h>
#include <leapwave/mesh/mesh.h>
#include <leapwave/space/solid_point.h>
#include <memory>

namespace leapwave {

/// A cell's material, averaged round each of its nodes.
struct NodalAverages {
  Cell cell;
  int n_nodes_1d = 0;
  /// w and κ = w c², and half the least value that each takes in the cell.
  std::vector<double> weights, moduli;
  double least_weight = 0, least_modulus = 0;
  /// In a solid: μ, half its least value, and its greatest share of κ.
  std::vector<double> shear_moduli{};
  double least_shear_modulus = 0, greatest_share = 0;
};

/// What is known of the material in a cell.
struct CellMedium {
  Material mean;
  float slowest = 0, fastest = 0;
  bool is_uniform = true;
  kernel::Metric metric = kernel::Metric::constant;
  /// κ and μ, where the metric is constant.
  double modulus = 0, shear_modulus = 0;
  /// Null where the medium is read at points.
  std::shared_ptr<const NodalAverages> averages{};

  bool can_share_a_patch_with(const CellMedium &other) const;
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
  /// 1/Q, likewise.
  std::span<const double> losses(const Cell &cell, Wave wave = Wave::main);
  /// `cell` may also be a part of the cell that `medium` describes.
  std::span<const Coefficients> coefficients(const Cell &cell, const CellMedium &medium);
  /// Likewise for a solid.
  std::span<const SolidPoint> solid(const Cell &cell, const CellMedium &medium);
  SolidPoint constant_solid(const Cell &cell, const CellMedium &medium) const;
  /// For a constant metric. Unless the cell is uniform, the mass is only a mean.
  Coefficients constant_coefficients(const Cell &cell, const CellMedium &medium) const;
  /// w |J| times the quadrature weight.
  std::span<const double> masses(const Cell &cell, const CellMedium &medium);

private:
  void interpolate(const Cell &cell, const NodalAverages &averages);
  void read_varying(const Cell &cell, const CellMedium &medium);

  const Geometry &geometry;
  const Medium &whole_medium;
  const Rule &points;
  std::vector<double> product_weights, inner_points, mass_values, loss_values;
  std::vector<Point> images;
  std::vector<Jacobian> jacobians;
  std::vector<Material> material_values;
  std::vector<Coefficients> values;
  std::vector<SolidPoint> solid_values;
};

const kernel::Shape &shape_tables(int degree);

} // namespace leapwave

#pragma once

#include <leapwave/base/tensor_product.h>
#include <leapwave/kernel/layout.h>
#include <leapwave/mesh/medium.h>
#include <leapwave/mesh/mesh.h>

namespace leapwave {

/// Holds a cell's material, averaged round each node.
struct NodalAverages {
  Cell cell;
  int n_nodes_1d = 0;
  /// The moduli are κ = w c². The least values are half the cell's minima.
  std::vector<double> weights, moduli;
  double least_weight = 0, least_modulus = 0;
  /// A solid also has μ, half its minimum, and its greatest share of κ.
  std::vector<double> shear_moduli{};
  double least_shear_modulus = 0, greatest_share = 0;
};

struct CellMedium {
  Material mean;
  float slowest = 0, fastest = 0;
  bool is_uniform = true;
  kernel::Metric metric = kernel::Metric::constant;
  /// κ and μ are valid where the metric is constant.
  double modulus = 0, shear_modulus = 0;
  /// This is null where the medium is read at points.
  std::shared_ptr<const NodalAverages> averages{};

  bool can_share_a_patch_with(const CellMedium &other) const;
};

/// Collective. Returns one for each of this rank's cells.
std::vector<CellMedium> sample_media(const Mesh &mesh, const Medium &medium, int degree);

struct Coefficients {
  /// The metric w c² |J| J⁻¹J⁻ᵀ is in the order of kernel::Metric.
  std::array<double, 6> metric{};
  /// The mass is w |J|.
  double mass = 0;
};

/// Evaluates cells at the points of one product rule. Each result lasts until the next call.
class CellSampler {
public:
  CellSampler(const Geometry &geometry, const Medium &medium, const Rule &rule);

  const Geometry &geometry() const { return maps; }
  const Rule &rule() const { return points; }
  const std::vector<double> &weights() const { return product_weights; }

  /// Samples lie just inside the cell, so that a jump across a face stays sharp.
  std::span<const Material> materials(const Cell &cell);
  /// Returns 1/Q at the same points.
  std::span<const double> losses(const Cell &cell, Wave wave = Wave::main);
  /// `cell` may also be a part of the cell that `medium` describes.
  std::span<const Coefficients> coefficients(const Cell &cell, const CellMedium &medium);
  /// These are the averages where a cell has some. The result is empty for a uniform cell.
  std::span<const Material> varying_materials(const Cell &cell, const CellMedium &medium);
  std::span<const Jacobian> jacobians_in(const Cell &cell);
  /// The metric must be constant. Unless the cell is uniform, the mass is only a mean.
  Coefficients constant_coefficients(const Cell &cell, const CellMedium &medium) const;
  /// Returns w |J| times the quadrature weight.
  std::span<const double> masses(const Cell &cell, const CellMedium &medium);

private:
  void interpolate(const Cell &cell, const NodalAverages &averages);

  const Geometry &maps;
  const Medium &whole_medium;
  const Rule &points;
  std::vector<double> product_weights, inner_points, mass_values, loss_values;
  std::vector<Point> images;
  std::vector<Jacobian> jacobians;
  std::vector<Material> material_values;
  std::vector<Coefficients> values;
};

const kernel::Shape &shape_tables(int degree);

} // namespace leapwave

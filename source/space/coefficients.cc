#include <leapwave/base/parallel.h>
#include <leapwave/space/coefficients.h>

namespace leapwave {
namespace {

Coefficients combine(int dimension, const Jacobian &jacobian, const Material &material) {
  const std::array<Point, 3> gradients = jacobian.inverse();
  Coefficients result;
  result.mass = material.weight * jacobian.determinant();
  const double scale = result.mass * material.speed * material.speed;
  for (int d = 0; d < dimension; ++d)
    result.metric[d] = scale * dot(gradients[d], gradients[d]);
  for (int pair = 0; pair < dimension * (dimension - 1) / 2; ++pair)
    result.metric[dimension + pair] =
        scale * dot(gradients[pair / 2], gradients[pair == 0 ? 1 : 2]);
  return result;
}

kernel::Shape make_shape(int degree) {
  const int n = degree + 1;
  const Rule &nodes = lobatto(n), &inner = gauss(n);
  const auto store = [](const Matrix1d &matrix, double *table) {
    std::copy_n(matrix.entries.begin(), matrix.n_rows * matrix.n_columns, table);
  };
  kernel::Shape shape{};
  std::ranges::copy(nodes.weights, shape.weights);
  std::ranges::copy(inner.weights, shape.gauss_weights);
  for (int mode = 1; mode <= degree; ++mode) {
    // A lower power would damp the waves that the cell resolves, and a higher one miss those that
    // hanging nodes trap.
    const double rate = std::pow(1. * mode / degree, 4),
                 inverse_norm = mode == degree ? mode : 2 * mode + 1;
    const auto weighted = [&](int i) {
      return nodes.weights[i] * std::legendre(mode, 2 * nodes.points[i] - 1);
    };
    for (int entry = 0; entry < n * n; ++entry)
      shape.viscosity[entry] += rate * inverse_norm * weighted(entry / n) * weighted(entry % n);
  }
  const Matrix1d derivative = differentiation(nodes.points, nodes.points);
  store(derivative, shape.derivative);
  store(interpolation(nodes.points, inner.points), shape.to_gauss);
  store(differentiation(inner.points, inner.points), shape.gauss_derivative);
  for (int side = 0; side < 2; ++side) {
    store(interpolation(nodes.points, nodes.points, side / 2., 0.5), shape.to_half[side]);
    store(interpolation(inner.points, inner.points, side / 2., 0.5), shape.gauss_to_half[side]);
    store(interpolation(inner.points, std::array{1. * side}), shape.gauss_to_end[side]);
  }
  for (int entry = 0; entry < n * n; ++entry)
    for (int q = 0; q < n; ++q)
      shape.stiffness[entry] +=
          nodes.weights[q] * derivative(q, entry / n) * derivative(q, entry % n);
  return shape;
}

} // namespace

CellSampler::CellSampler(const Geometry &geometry, const Medium &medium, const Rule &rule)
    : maps(geometry), whole_medium(medium), points(rule),
      product_weights(rule.tensor_weights(geometry.dimension())),
      mass_values(product_weights.size()), images(product_weights.size()),
      jacobians(product_weights.size()), material_values(product_weights.size()),
      values(product_weights.size()) {
  constexpr double margin = 1e-7;
  for (const double point : rule.points)
    inner_points.push_back(std::clamp(point, margin, 1 - margin));
}

std::span<const Material> CellSampler::materials(const Cell &cell) {
  maps.map(cell, inner_points, images.data());
  for (std::size_t point = 0; point < images.size(); ++point)
    material_values[point] = whole_medium.at(cell, images[point]);
  return material_values;
}

std::span<const double> CellSampler::losses(const Cell &cell, Wave wave) {
  maps.map(cell, inner_points, images.data());
  loss_values.resize(images.size());
  std::ranges::transform(images, loss_values.begin(), [&](const Point &point) {
    return whole_medium.loss_at(cell, point, wave);
  });
  return loss_values;
}

/// The polynomials through the averages may swing below the medium's range.
void CellSampler::interpolate(const Cell &cell, const NodalAverages &averages) {
  const Rule &nodes = lobatto(averages.n_nodes_1d);
  const bool is_at_nodes = &nodes == &points && cell == averages.cell;
  const double size = averages.cell.size();
  std::array<Matrix1d, 3> along;
  for (int d = 0; d < maps.dimension() && !is_at_nodes; ++d)
    along[d] = interpolation(nodes.points, points.points,
                             (cell.origin(d) - averages.cell.origin(d)) / size, cell.size() / size);
  std::array<CellValues, 3> room;
  const auto at_points = [&](const std::vector<double> &nodal, CellValues &there) {
    if (is_at_nodes || nodal.empty())
      return nodal.data();
    apply_tensor(maps.dimension(), {along.data(), &along[1], &along[2]}, nodal.data(),
                 there.data());
    return std::as_const(there).data();
  };
  const double *weights = at_points(averages.weights, room[0]),
               *moduli = at_points(averages.moduli, room[1]),
               *shear_moduli = at_points(averages.shear_moduli, room[2]);
  for (std::size_t point = 0; point < material_values.size(); ++point) {
    const double weight = std::max(weights[point], averages.least_weight),
                 modulus = std::max(moduli[point], averages.least_modulus);
    material_values[point] = {std::sqrt(modulus / weight), weight};
    // The share keeps the solid positive definite.
    if (!averages.shear_moduli.empty())
      material_values[point].shear_speed =
          std::sqrt(std::min(std::max(shear_moduli[point], averages.least_shear_modulus),
                             averages.greatest_share * modulus) /
                    weight);
  }
}

std::span<const Material> CellSampler::varying_materials(const Cell &cell,
                                                         const CellMedium &medium) {
  if (!medium.averages)
    return medium.is_uniform ? std::span<const Material>() : materials(cell);
  interpolate(cell, *medium.averages);
  return material_values;
}

std::span<const Jacobian> CellSampler::jacobians_in(const Cell &cell) {
  maps.differentiate(cell, points.points, jacobians.data());
  return jacobians;
}

Coefficients CellSampler::constant_coefficients(const Cell &cell, const CellMedium &medium) const {
  const double weight = medium.mean.weight;
  return combine(maps.dimension(), maps.jacobian(cell, {}),
                 medium.is_uniform ? medium.mean
                                   : Material{std::sqrt(medium.modulus / weight), weight});
}

std::span<const Coefficients> CellSampler::coefficients(const Cell &cell,
                                                        const CellMedium &medium) {
  if (medium.is_uniform && maps.is_affine(cell)) {
    std::ranges::fill(values, constant_coefficients(cell, medium));
    return values;
  }
  varying_materials(cell, medium);
  if (maps.is_affine(cell)) {
    const Coefficients unit = combine(maps.dimension(), maps.jacobian(cell, {}), {});
    std::ranges::transform(material_values, values.begin(), [&](const Material &material) {
      Coefficients scaled{unit.metric, unit.mass * material.weight};
      for (double &entry : scaled.metric)
        entry *= material.modulus();
      return scaled;
    });
    return values;
  }
  maps.differentiate(cell, points.points, jacobians.data());
  for (std::size_t point = 0; point < values.size(); ++point)
    values[point] = combine(maps.dimension(), jacobians[point],
                            medium.is_uniform ? medium.mean : material_values[point]);
  return values;
}

std::span<const double> CellSampler::masses(const Cell &cell, const CellMedium &medium) {
  if (medium.is_uniform && maps.is_affine(cell)) {
    const double mass = medium.mean.weight * maps.jacobian(cell, {}).determinant();
    for (std::size_t point = 0; point < mass_values.size(); ++point)
      mass_values[point] = product_weights[point] * mass;
  } else {
    coefficients(cell, medium);
    for (std::size_t point = 0; point < mass_values.size(); ++point)
      mass_values[point] = product_weights[point] * values[point].mass;
  }
  return mass_values;
}

const kernel::Shape &shape_tables(int degree) {
  static const std::vector<kernel::Shape> tables = [] {
    std::vector<kernel::Shape> all;
    for (int k = 1; k <= kernel::max_degree; ++k)
      all.push_back(make_shape(k));
    return all;
  }();
  return tables[degree - 1];
}

} // namespace leapwave

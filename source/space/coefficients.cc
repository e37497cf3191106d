#include <leapwave/base/parallel.h>
#include <leapwave/space/coefficients.h>

#include <algorithm>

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

CellMedium summarise(std::span<const Material> samples, const std::vector<double> &weights) {
  CellMedium medium{{0, 0}, HUGE_VALF, 0};
  for (std::size_t point = 0; point < samples.size(); ++point) {
    const Material &sample = samples[point];
    medium.mean.speed += weights[point] * sample.speed;
    medium.mean.weight += weights[point] * sample.weight;
    medium.slowest = std::min(medium.slowest, static_cast<float>(sample.speed));
    medium.fastest = std::max(medium.fastest, static_cast<float>(sample.speed));
    medium.is_uniform = medium.is_uniform &&
                        std::abs(sample.speed / samples[0].speed - 1) < 1e-14 &&
                        std::abs(sample.weight / samples[0].weight - 1) < 1e-14;
  }
  if (medium.is_uniform)
    medium.mean = samples[0];
  return medium;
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
    : geometry(geometry), whole_medium(medium), points(rule),
      product_weights(rule.tensor_weights(geometry.dimension())),
      mass_values(product_weights.size()), images(product_weights.size()),
      jacobians(product_weights.size()), material_values(product_weights.size()),
      values(product_weights.size()) {
  constexpr double margin = 1e-7;
  for (const double point : rule.points)
    inner_points.push_back(std::clamp(point, margin, 1 - margin));
}

std::span<const Material> CellSampler::materials(const Cell &cell) {
  geometry.map(cell, inner_points, images.data());
  for (std::size_t point = 0; point < images.size(); ++point)
    material_values[point] = whole_medium.at(cell, images[point]);
  return material_values;
}

Coefficients CellSampler::constant_coefficients(const Cell &cell, const CellMedium &medium) const {
  return combine(geometry.dimension(), geometry.jacobian(cell, {}), medium.mean);
}

std::span<const Coefficients> CellSampler::coefficients(const Cell &cell,
                                                        const CellMedium &medium) {
  if (medium.is_uniform && geometry.is_affine(cell)) {
    std::ranges::fill(values, constant_coefficients(cell, medium));
    return values;
  }
  if (!medium.is_uniform)
    materials(cell);
  geometry.differentiate(cell, points.points, jacobians.data());
  for (std::size_t point = 0; point < values.size(); ++point)
    values[point] = combine(geometry.dimension(), jacobians[point],
                            medium.is_uniform ? medium.mean : material_values[point]);
  return values;
}

std::span<const double> CellSampler::masses(const Cell &cell, const CellMedium &medium) {
  if (medium.is_uniform && geometry.is_affine(cell)) {
    const double mass = medium.mean.weight * geometry.jacobian(cell, {}).determinant();
    for (std::size_t point = 0; point < mass_values.size(); ++point)
      mass_values[point] = product_weights[point] * mass;
  } else {
    coefficients(cell, medium);
    for (std::size_t point = 0; point < mass_values.size(); ++point)
      mass_values[point] = product_weights[point] * values[point].mass;
  }
  return mass_values;
}

std::vector<CellMedium> survey_media(const Mesh &mesh, const Medium &whole_medium, int degree) {
  const Geometry &geometry = mesh.geometry();
  // The centre counts too, or a layer inside a linear cell would go unseen.
  CellSampler sampler(geometry, whole_medium, lobatto(std::max(degree + 1, 3)));
  const std::vector<double> whole{1};
  std::vector<CellMedium> media;
  media.reserve(mesh.n_cells());
  parallel::together([&] {
    for (const Cell &cell : mesh.cells()) {
      CellMedium medium = whole_medium.varies_in(cell)
                              ? summarise(sampler.materials(cell), sampler.weights())
                              : summarise(std::array{whole_medium.at(cell, {})}, whole);
      if (!geometry.is_rectangular(cell))
        medium.metric = kernel::Metric::full;
      else if (!medium.is_uniform)
        medium.metric = kernel::Metric::diagonal;
      media.push_back(medium);
    }
  });
  return media;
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

#include <leapwave/base/parallel.h>
#include <leapwave/kernel/kernel.h>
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

/// Finds the eigenvalues of as many cells at once as the kernel has lanes.
class EigenvalueQueue {
public:
  EigenvalueQueue(int dimension, int degree)
      : shape(shape_tables(degree)),
        find(kernel::instruction_set().operator_loops(dimension, degree).largest_eigenvalue),
        n_entries(kernel::n_metric_entries(kernel::Metric::full, dimension)),
        weights(lobatto(degree + 1).tensor_weights(dimension)),
        metric(weights.size() * n_entries * lanes, 0.), mass(weights.size() * lanes, 1.) {}

  void add(std::span<const Coefficients> cell, double &eigenvalue) {
    const std::size_t lane = targets.size();
    for (std::size_t node = 0; node < cell.size(); ++node) {
      mass[node * lanes + lane] = weights[node] * cell[node].mass;
      for (int entry = 0; entry < n_entries; ++entry)
        metric[(node * n_entries + entry) * lanes + lane] =
            weights[node] * cell[node].metric[entry];
    }
    targets.push_back(&eigenvalue);
    if (targets.size() == lanes)
      flush();
  }

  void flush() {
    std::vector<double> eigenvalues(lanes);
    find(shape, metric.data(), mass.data(), eigenvalues.data());
    for (std::size_t lane = 0; lane < targets.size(); ++lane)
      *targets[lane] = eigenvalues[lane];
    targets.clear();
  }

private:
  const kernel::Shape &shape;
  decltype(kernel::OperatorLoops::largest_eigenvalue) find;
  std::size_t lanes = kernel::instruction_set().lanes;
  int n_entries;
  std::vector<double> weights, metric, mass;
  std::vector<double *> targets;
};

double eigenvalue_of_unit_interval(int degree) {
  double eigenvalue = 0;
  EigenvalueQueue queue(1, degree);
  queue.add(std::vector(degree + 1, Coefficients{{1}, 1}), eigenvalue);
  queue.flush();
  return eigenvalue;
}

} // namespace

CellSampler::CellSampler(const Domain &domain, const Rule &rule)
    : domain(domain), points(rule), product_weights(rule.tensor_weights(domain.dimension())),
      mass_values(product_weights.size()), images(product_weights.size()),
      jacobians(product_weights.size()), material_values(product_weights.size()),
      values(product_weights.size()) {
  constexpr double margin = 1e-7;
  for (const double point : rule.points)
    inner_points.push_back(std::clamp(point, margin, 1 - margin));
}

std::span<const Material> CellSampler::materials(const Cell &cell) {
  domain.geometry.map(cell, inner_points, images.data());
  for (std::size_t point = 0; point < images.size(); ++point)
    material_values[point] = domain.medium.at(cell, images[point]);
  return material_values;
}

Coefficients CellSampler::constant_coefficients(const Cell &cell, const CellMedium &medium) const {
  return combine(domain.dimension(), domain.geometry.jacobian(cell, {}), medium.mean);
}

std::span<const Coefficients> CellSampler::coefficients(const Cell &cell,
                                                        const CellMedium &medium) {
  if (medium.is_uniform && domain.geometry.is_affine(cell)) {
    std::ranges::fill(values, constant_coefficients(cell, medium));
    return values;
  }
  if (!medium.is_uniform)
    materials(cell);
  domain.geometry.differentiate(cell, points.points, jacobians.data());
  for (std::size_t point = 0; point < values.size(); ++point)
    values[point] = combine(domain.dimension(), jacobians[point],
                            medium.is_uniform ? medium.mean : material_values[point]);
  return values;
}

std::span<const double> CellSampler::masses(const Cell &cell, const CellMedium &medium) {
  if (medium.is_uniform && domain.geometry.is_affine(cell)) {
    const double mass = medium.mean.weight * domain.geometry.jacobian(cell, {}).determinant();
    for (std::size_t point = 0; point < mass_values.size(); ++point)
      mass_values[point] = product_weights[point] * mass;
  } else {
    coefficients(cell, medium);
    for (std::size_t point = 0; point < mass_values.size(); ++point)
      mass_values[point] = product_weights[point] * values[point].mass;
  }
  return mass_values;
}

std::vector<CellMedium> survey_media(const Mesh &mesh, int degree) {
  const Domain &domain = mesh.domain();
  // The centre counts too, or a layer inside a linear cell would go unseen.
  CellSampler sampler(domain, lobatto(std::max(degree + 1, 3)));
  const std::vector<double> whole{1};
  std::vector<CellMedium> media;
  media.reserve(mesh.n_cells());
  parallel::together([&] {
    for (const Cell &cell : mesh.cells()) {
      CellMedium medium = domain.medium.varies_in(cell)
                              ? summarise(sampler.materials(cell), sampler.weights())
                              : summarise(std::array{domain.medium.at(cell, {})}, whole);
      if (!domain.geometry.is_rectangular(cell))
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

std::vector<double> find_step_limits(const Mesh &mesh, int degree,
                                     const std::vector<CellMedium> &media) {
  const double of_interval = eigenvalue_of_unit_interval(degree);
  CellSampler sampler(mesh.domain(), lobatto(degree + 1));
  EigenvalueQueue queue(mesh.dimension(), degree);
  std::vector<double> values(mesh.n_cells());
  parallel::together([&] {
    for (std::size_t i = 0; i < values.size(); ++i)
      if (media[i].metric == kernel::Metric::constant) {
        const Coefficients constant = sampler.constant_coefficients(mesh.cells()[i], media[i]);
        for (int d = 0; d < mesh.dimension(); ++d)
          values[i] += of_interval * constant.metric[d] / constant.mass;
      } else {
        queue.add(sampler.coefficients(mesh.cells()[i], media[i]), values[i]);
      }
  });
  queue.flush();
  for (double &value : values)
    value = 2 / std::sqrt(value);
  return values;
}

} // namespace leapwave

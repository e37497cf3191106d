#include <leapwave/space/solid_point.h>

#include <utility>

namespace leapwave {

using kernel::Metric;

SolidPoint::SolidPoint(const Jacobian &jacobian, const Material &material)
    : inverse(jacobian.inverse()), volume(jacobian.determinant()) {
  set(material);
}

void SolidPoint::set(const Material &material) {
  mu = material.shear_modulus();
  lambda = material.modulus() - 2 * mu;
  density = material.weight;
}

Tensor SolidPoint::to_gradient(const Tensor &slopes, int dimension) const {
  Tensor gradient{};
  for (int c = 0; c < dimension; ++c)
    for (int d = 0; d < dimension; ++d)
      gradient[c] = moved(gradient[c], slopes[c][d], inverse[d]);
  return gradient;
}

Tensor SolidPoint::flux(const Tensor &slopes, int dimension) const {
  const Tensor gradient = to_gradient(slopes, dimension);
  const double pressure = lambda * (gradient[0][0] + gradient[1][1] + gradient[2][2]);
  Tensor result{};
  for (int c = 0; c < dimension; ++c) {
    Point stress{};
    for (int j = 0; j < dimension; ++j)
      stress[j] = mu * (gradient[c][j] + gradient[j][c]) + (c == j ? pressure : 0);
    for (int d = 0; d < dimension; ++d)
      result[c][d] = volume * dot(stress, inverse[d]);
  }
  return result;
}

std::array<double, 6> SolidPoint::own_metric(int component, int dimension) const {
  std::array<double, 6> metric{};
  for (int d = 0; d < dimension; ++d)
    for (int e = d; e < dimension; ++e)
      metric[d == e ? d : dimension + d + e - 1] =
          volume * (mu * dot(inverse[d], inverse[e]) +
                    (lambda + mu) * inverse[d][component] * inverse[e][component]);
  return metric;
}

void store_entries(std::span<const SolidPoint> points, std::span<const double> weights,
                   Metric metric, int dimension, std::size_t lanes, double *entries) {
  const auto store = [&](double value) { *std::exchange(entries, entries + lanes) = value; };
  for (int d = 0; d < dimension && metric != Metric::full; ++d)
    store(points[0].inverse[d][d]);
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (int entry = 0; entry < dimension * dimension && metric == Metric::full; ++entry)
      store(points[i].inverse[entry / dimension][entry % dimension]);
    const double volume = (weights.empty() ? 1 : weights[i]) * points[i].volume;
    store(volume * points[i].lambda);
    store(volume * points[i].mu);
  }
}

void load_entries(const double *entries, std::span<const double> weights, Metric metric,
                  int dimension, std::size_t lanes, std::span<SolidPoint> points) {
  const auto load = [&] { return *std::exchange(entries, entries + lanes); };
  SolidPoint point;
  for (int d = 0; d < dimension && metric != Metric::full; ++d)
    point.inverse[d][d] = load();
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (int entry = 0; entry < dimension * dimension && metric == Metric::full; ++entry)
      point.inverse[entry / dimension][entry % dimension] = load();
    if (i == 0 || metric != Metric::constant) {
      point.lambda = load();
      point.mu = load();
    }
    point.volume = metric == Metric::constant ? weights[i] : 1;
    points[i] = point;
  }
}

} // namespace leapwave

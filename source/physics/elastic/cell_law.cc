#include "parts.h"

namespace leapwave::elastic {
namespace {

using kernel::Metric;

void set_material(SolidPoint &point, const Material &material) {
  point.mu = material.shear_modulus();
  point.lambda = material.modulus() - 2 * point.mu;
  point.density = material.weight;
}

SolidPoint make_point(const Jacobian &jacobian, const Material &material) {
  SolidPoint point{jacobian.inverse(), jacobian.determinant()};
  set_material(point, material);
  return point;
}

} // namespace

void IsotropicLaw::reinit(const Cell &cell, const CellMedium &medium) {
  if (sampler.geometry().is_affine(cell)) {
    points.assign(sampler.weights().size(),
                  make_point(sampler.geometry().jacobian(cell, {}), medium.mean));
  } else {
    points.clear();
    for (const Jacobian &jacobian : sampler.jacobians_in(cell))
      points.push_back(make_point(jacobian, medium.mean));
  }
  for (auto point = points.begin();
       const Material &material : sampler.varying_materials(cell, medium))
    set_material(*point++, material);
}

void IsotropicLaw::reinit_constant(const Cell &cell, const CellMedium &medium) {
  points.assign(1, make_point(sampler.geometry().jacobian(cell, {}), medium.mean));
  if (!medium.is_uniform) {
    points[0].mu = medium.shear_modulus;
    points[0].lambda = medium.modulus - 2 * medium.shear_modulus;
  }
}

void IsotropicLaw::store(Metric metric, std::span<const double> weights, std::size_t lanes,
                         double *entries) const {
  const auto put = [&](double value) { *std::exchange(entries, entries + lanes) = value; };
  for (int d = 0; d < dimension && metric != Metric::full; ++d)
    put(points[0].inverse[d][d]);
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (int entry = 0; entry < dimension * dimension && metric == Metric::full; ++entry)
      put(points[i].inverse[entry / dimension][entry % dimension]);
    const double volume = (weights.empty() ? 1 : weights[i]) * points[i].volume;
    put(volume * points[i].lambda);
    put(volume * points[i].mu);
  }
}

void IsotropicLaw::load(Metric metric, std::size_t lanes, const double *entries) {
  const auto get = [&] { return *std::exchange(entries, entries + lanes); };
  SolidPoint point;
  for (int d = 0; d < dimension && metric != Metric::full; ++d)
    point.inverse[d][d] = get();
  points.clear();
  for (const double weight : sampler.weights()) {
    for (int entry = 0; entry < dimension * dimension && metric == Metric::full; ++entry)
      point.inverse[entry / dimension][entry % dimension] = get();
    if (points.empty() || metric != Metric::constant) {
      point.lambda = get();
      point.mu = get();
    }
    point.volume = metric == Metric::constant ? weight : 1;
    points.push_back(point);
  }
}

/// The flux is |J| σ J⁻ᵀ.
Tensor IsotropicLaw::flux(std::size_t point, const Tensor &slopes) const {
  const auto &[inverse, volume, lambda, mu, density] = points[point];
  const Tensor gradient = to_gradient(slopes, inverse, dimension);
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

std::array<double, 6> IsotropicLaw::metric(std::size_t point, int component) const {
  const auto &[inverse, volume, lambda, mu, density] = points[point];
  std::array<double, 6> result{};
  for (int d = 0; d < dimension; ++d)
    for (int e = d; e < dimension; ++e)
      result[d == e ? d : dimension + d + e - 1] =
          volume * (mu * dot(inverse[d], inverse[e]) +
                    (lambda + mu) * inverse[d][component] * inverse[e][component]);
  return result;
}

/// The impedance is ρ (v_p n nᵀ + v_s (I − n nᵀ)).
Tensor IsotropicLaw::impedance(std::size_t point, int direction) const {
  const auto &[inverse, volume, lambda, mu, density] = points[point];
  const Point &across = inverse[direction];
  const double of_p = std::sqrt(density * (lambda + 2 * mu)), of_s = std::sqrt(density * mu);
  Tensor result{};
  for (int i = 0; i < dimension; ++i)
    for (int j = 0; j < dimension; ++j)
      result[i][j] =
          volume * length(across) *
          ((i == j ? of_s : 0) + (of_p - of_s) * across[i] * across[j] / dot(across, across));
  return result;
}

/// The value is a traction, so it needs only the area element.
double IsotropicLaw::neumann_factor(std::size_t, int direction, const Jacobian &jacobian) const {
  return jacobian.determinant() * length(jacobian.inverse()[direction]);
}

} // namespace leapwave::elastic

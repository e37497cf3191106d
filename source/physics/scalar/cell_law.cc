#include "parts.h"

namespace leapwave::scalar {
namespace {

using kernel::Metric;

/// The flux of a scalar wave is its metric w c² |J| J⁻¹J⁻ᵀ times the slopes.
class Law final : public CellLaw {
public:
  explicit Law(CellSampler &sampler)
      : sampler(sampler), dimension(sampler.geometry().dimension()), own(sampler.weights().size()) {
  }

  void reinit(const Cell &cell, const CellMedium &medium) override {
    points = sampler.coefficients(cell, medium);
  }
  void reinit_constant(const Cell &cell, const CellMedium &medium) override {
    own[0] = sampler.constant_coefficients(cell, medium);
    points = std::span(own).first(1);
  }

  void store(Metric metric, std::span<const double> weights, std::size_t lanes,
             double *entries) const override {
    const int n_entries = kernel::n_metric_entries(metric, dimension);
    for (std::size_t i = 0; i < points.size(); ++i)
      for (int entry = 0; entry < n_entries; ++entry)
        entries[(i * n_entries + entry) * lanes] =
            (weights.empty() ? 1 : weights[i]) * points[i].metric[entry];
  }
  void load(Metric metric, std::size_t lanes, const double *entries) override {
    const int n_entries = kernel::n_metric_entries(metric, dimension);
    for (std::size_t i = 0; i < own.size(); ++i) {
      own[i] = {};
      for (int entry = 0; entry < n_entries; ++entry)
        own[i].metric[entry] = metric == Metric::constant
                                   ? sampler.weights()[i] * entries[entry * lanes]
                                   : entries[(i * n_entries + entry) * lanes];
    }
    points = own;
  }

  double mass(std::size_t point) const override { return points[point].mass; }
  std::array<double, 6> metric(std::size_t point, int) const override {
    return points[point].metric;
  }
  Tensor flux(std::size_t point, const Tensor &slopes) const override {
    Tensor result{};
    for (int d = 0; d < dimension; ++d)
      for (int e = 0; e < dimension; ++e)
        result[0][d] += points[point].metric[d == e ? d : dimension + d + e - 1] * slopes[0][e];
    return result;
  }

  /// The root is w c times the area element.
  Tensor impedance(std::size_t point, int direction) const override {
    return {Point{std::sqrt(points[point].metric[direction] * points[point].mass)}};
  }
  /// The metric's entry across the face is κ |J| |∇ξ|², and the area element is |J| |∇ξ|.
  double neumann_factor(std::size_t point, int direction, const Jacobian &jacobian) const override {
    return points[point].metric[direction] / length(jacobian.inverse()[direction]);
  }

  std::optional<double> separable_eigenvalue() const override {
    return (points[0].metric[0] + (dimension > 1 ? points[0].metric[1] : 0) +
            (dimension > 2 ? points[0].metric[2] : 0)) /
           points[0].mass;
  }

private:
  CellSampler &sampler;
  int dimension;
  std::vector<Coefficients> own;
  std::span<const Coefficients> points;
};

} // namespace

std::unique_ptr<CellLaw> make_cell_law(CellSampler &sampler) {
  return std::make_unique<Law>(sampler);
}

} // namespace leapwave::scalar

#pragma once

#include <leapwave/space/cell_memory.h>

namespace leapwave::elastic {

struct SolidPoint {
  /// Row d of J⁻¹ is the gradient of the reference coordinate d.
  Tensor inverse{};
  double volume = 0, lambda = 0, mu = 0, density = 0;
};

class IsotropicLaw final : public CellLaw {
public:
  explicit IsotropicLaw(CellSampler &sampler)
      : sampler(sampler), dimension(sampler.geometry().dimension()) {}

  const SolidPoint &operator[](std::size_t point) const { return points[point]; }

  void reinit(const Cell &cell, const CellMedium &medium) override;
  void reinit_constant(const Cell &cell, const CellMedium &medium) override;
  void store(kernel::Metric metric, std::span<const double> weights, std::size_t lanes,
             double *entries) const override;
  void load(kernel::Metric metric, std::size_t lanes, const double *entries) override;
  double mass(std::size_t point) const override {
    return points[point].density * points[point].volume;
  }
  Tensor flux(std::size_t point, const Tensor &slopes) const override;
  std::array<double, 6> metric(std::size_t point, int component) const override;
  Tensor impedance(std::size_t point, int direction) const override;
  double neumann_factor(std::size_t point, int direction, const Jacobian &jacobian) const override;

private:
  CellSampler &sampler;
  int dimension;
  std::vector<SolidPoint> points;
};

std::unique_ptr<CellMemory> make_cell_memory(const Operator &op, const PmlProfile &profile);

} // namespace leapwave::elastic

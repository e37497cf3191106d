#pragma once

#include <leapwave/space/space.h>

namespace leapwave {

/// Integrates formulas on one cell with k + 3 Gauss points a direction. All calls are local.
class FormulaQuadrature {
public:
  /// A formula's gradient is that of the polynomial through its values, which takes more points.
  explicit FormulaQuadrature(const Space &space, bool for_gradients = false);

  FormulaQuadrature(const FormulaQuadrature &) = delete;

  void move_to(std::size_t cell);

  std::size_t size() const { return points.size(); }
  void evaluate(const Combination &x, int component, double *values) const;
  void evaluate(const Formula &formula, double time, int component, double *values) const;

  /// Returns ∫ w a b.
  double product(const double *a, const double *b) const;
  /// Returns the squared energy norm of the polynomial through the values.
  double energy(std::span<const CellValues> components);

private:
  using Slopes = std::array<CellValues, 3>;
  void differentiate(const CellValues &a, Slopes &slopes) const;

  const Space &space;
  CellSampler sampler;
  std::unique_ptr<CellLaw> law = space.physics().cell_law(sampler);
  Matrix1d to_points, derivative;
  std::size_t index = 0;
  std::vector<Point> points;
  std::span<const double> masses;
};

struct Distance {
  double energy = 0, l2 = 0;
};

/// Collective.
Distance distance_to(const Space &space, const Combination &x, const Formula &formula, double time,
                     bool with_energy, const CellMarks &left_out = {});

} // namespace leapwave

#pragma once

#include <leapwave/space/space.h>

namespace leapwave {

/// The Gauss rule with k + 3 points a direction, for integrals that hold a formula. It looks at one
/// cell at a time, and does not communicate.
class FormulaQuadrature {
public:
  /// A formula's gradient is that of the polynomial through its values, which takes more points.
  explicit FormulaQuadrature(const Space &space, bool for_gradients = false);

  void move_to(std::size_t cell);

  std::size_t size() const { return points.size(); }
  void evaluate(const Combination &x, int component, double *values) const;
  void evaluate(const Formula &formula, double time, int component, double *values) const;

  /// ∫ w a b
  double product(const double *a, const double *b) const;
  /// The squared energy norm of the polynomial through the values of each component.
  double energy(std::span<const CellValues> components);

private:
  using Slopes = std::array<CellValues, 3>;
  void differentiate(const CellValues &a, Slopes &slopes) const;

  const Space &space;
  CellSampler sampler;
  Matrix1d to_points, derivative;
  std::size_t index = 0;
  std::vector<Point> points;
  std::span<const double> masses;
};

struct Distance {
  double energy = 0, l2 = 0;
};

/// Collective. From x to the formula, without the marked cells.
Distance distance_to(const Space &space, const Combination &x, const Formula &formula, double time,
                     bool with_energy, const CellMarks &left_out = {});

} // namespace leapwave

#include "quintic_spline.h"

#include <leapwave/base/assertion.h>

namespace leapwave {
namespace {

/// Λ₀, Λ₁ and Λ₂, each of which is the second derivative of the next.
std::array<double, 3> lidstone(double z) {
  return {z, z * (z * z - 1) / 6, z * (3 * std::pow(z, 4) - 10 * z * z + 7) / 360};
}

} // namespace

QuinticSpline::QuinticSpline(const Instant &knot, const Operator &op, const TimeGrid &grid,
                             Differences differences, SubtractForces subtract_forces)
    : Spline(knot), op(op), grid(grid), subtract_forces(std::move(subtract_forces)),
      first_derivative(std::move(differences.e2)) {
  const Extent &extent = knot.extent;
  const double square = grid.step * grid.step;
  extent.mix(1, knot.true_velocity(), -1. / 48, first_derivative);

  const Vector &d2 = differences.d2, &d3 = differences.d3;
  shift.x = extent.combined(-13. / 240 / square / square, d2, -1. / 480 / square / square, d3);
  second.x = extent.combined(1, knot.acceleration, -1 / (12 * square), d2);
  extent.mix(-1 / (24 * square), d3, 1, second.x);
  fourth.x = std::move(differences.d3);
  extent.mix(1 / square, d2, -1 / (4 * square), fourth.x);
}

Applied QuinticSpline::applied(Pair &pair) {
  LEAPWAVE_ASSERT(pair.x.size() == op.space().n_slots(), "the vector has not been used up");
  if (!pair.is_applied)
    pair.applied = op.apply(pair.x, &knot.extent);
  pair.is_applied = true;
  return {pair.x, pair.applied, &knot.extent};
}

std::vector<std::pair<double, Applied>> QuinticSpline::curvatures() {
  return {{1, applied(second)}, {1. / 12, applied(fourth)}};
}

double QuinticSpline::time_integrand(const Norms &norms, const CurvatureNorms &) {
  LEAPWAVE_ASSERT(second.is_applied && fourth.is_applied, "the curvatures come first");
  const Extent &extent = knot.extent;
  const double square_of_step = grid.step * grid.step;
  // S″ + A S − F, and Δt² times its second derivative.
  std::array residuals{std::move(second.x), std::move(second.applied)};
  extent.mix(1, knot.applied_displacement, 1, residuals[0]);
  extent.mix(1, std::exchange(fourth.x, {}), square_of_step, residuals[1]);
  for (const int i : {0, 1})
    subtract_forces(i, residuals[i]);
  extent.mix(square_of_step * square_of_step, applied(shift).applied.first, 1, residuals[0]);
  for (Vector &residual : residuals) {
    for (const Index slot : op.space().layout().dirichlet)
      residual[slot] = 0;
    op.space().conform(residual, &extent);
  }
  second = {};

  const auto products = [&](const Vector &x, const Vector &y) {
    return norms.products(Norm::l2, x, y, &knot.extent);
  };
  const Products first_two = products(residuals[0], residuals[1]),
                 outer = products(residuals[0], fourth.applied),
                 last_two = products(residuals[1], fourth.applied);
  const Rule &rule = gauss(4);
  double sum = 0;
  for (std::size_t i = 0; i < rule.points.size(); ++i) {
    auto [a, b, c] = lidstone(rule.points[i]);
    c *= square_of_step;
    const double square = a * a * first_two.xx + b * b * first_two.yy + c * c * outer.yy +
                          2 * (a * b * first_two.xy + a * c * outer.xy + b * c * last_two.xy);
    sum += 2 * rule.weights[i] * std::sqrt(std::max(square, 0.));
  }
  fourth = {};
  return sum;
}

double QuinticSpline::offset_norm(const Norms &norms, const CurvatureNorms &) const {
  return norms.norm(Norm::energy, shift.x, &knot.extent);
}

double QuinticSpline::slope_distance(const Norms &norms) const {
  return norms.norm(Norm::l2, knot.extent.combined(1, first_derivative, -1, knot.true_velocity()),
                    &knot.extent);
}

Stencil QuinticSpline::source_at(double fraction) const {
  const std::array earlier = lidstone(1 - fraction), later = lidstone(fraction);
  return grid.at(knot.time, {earlier[1], earlier[0] - 2 * earlier[1] + later[1],
                             later[0] - 2 * later[1] + earlier[1], later[1], 0});
}

void QuinticSpline::keep_only_slope() {
  shift = second = fourth = {};
}

} // namespace leapwave

#include "quintic_spline.h"

#include <leapwave/base/assertion.h>

namespace leapwave {
namespace {

/// Each of Λ₀, Λ₁ and Λ₂ is the second derivative of the next.
std::array<double, 3> lidstone(double z) {
  return {z, z * (z * z - 1) / 6, z * (3 * std::pow(z, 4) - 10 * z * z + 7) / 360};
}

} // namespace

QuinticSpline::QuinticSpline(const StepSolution &knot, const TimeGrid &grid,
                             Differences differences, SubtractForces subtract_forces)
    : Spline(knot), grid(grid), subtract_forces(std::move(subtract_forces)),
      first_derivative(std::move(differences.e2)), d2(std::move(differences.d2)),
      fourth(std::move(differences.d3)) {
  const double square = grid.step * grid.step;
  knot.active.mix(1, knot.true_velocity(), -1. / 48, first_derivative);
  knot.active.mix(1 / square, d2, -1 / (4 * square), fourth);
}

const Vector &QuinticSpline::slope() const {
  LEAPWAVE_ASSERT(first_derivative.size() == knot.velocity.size(), "the slope is not forgotten");
  return first_derivative;
}

double QuinticSpline::slope_distance(const Norms &norms) const {
  return norms.norm(Norm::l2, knot.active.combined(1, slope(), -1, knot.true_velocity()),
                    &knot.active);
}

/// S − U = −13/240 δ⁴U − δ⁶U/480 = −δ⁴U/16 + Δt⁴ S⁗/120
Vector QuinticSpline::scaled_offset(double factor) const {
  LEAPWAVE_ASSERT(d2.size() == knot.velocity.size(), "the spline is not used up");
  const double square = grid.step * grid.step;
  return knot.active.combined(-factor / (16 * square * square), d2, factor / (120 * square),
                              fourth);
}

Applied QuinticSpline::hold(Vector x) {
  held = {std::move(x), {}, {}};
  held.applied = knot.op->apply(held.x, &knot.active);
  return {held.x, held.applied, &knot.active};
}

Applied QuinticSpline::offset() {
  return hold(scaled_offset(1));
}

Applied QuinticSpline::value(double time_step) {
  if (held.time_step != time_step) {
    Vector x = scaled_offset(offset_factor(time_step));
    knot.active.mix(1, knot.displacement(), 1, x);
    hold(std::move(x));
    held.time_step = time_step;
  }
  return {held.x, held.applied, &knot.active};
}

Spline::TimeTerms QuinticSpline::use_up(const Norms &norms, const CurvatureVisitor &visit) {
  const ActiveRanges &active = knot.active;
  const Operator &op = *knot.op;
  const double square = grid.step * grid.step;
  // The residuals are S″ + A S − F, Δt² times its second derivative, and Δt² A S⁗.
  std::array<Vector, 3> residuals;
  forget_slope();
  value(grid.step);
  residuals[0] = std::exchange(held, {}).applied;
  const double offset_norm = norms.norm(Norm::energy, scaled_offset(1), &active);
  {
    // S″ = G − (δ⁴U/12 + δ⁶U/24)/Δt² = G − δ⁴U/(4Δt²) + Δt² S⁗/6
    Vector second = std::exchange(d2, {});
    active.mix(1. / 6, fourth, -1 / (4 * square), second);
    active.mix(1, knot.acceleration, 1, second);
    residuals[1] = op.apply(second, &active);
    visit(1, {second, residuals[1], &active});
    active.mix(1, second, 1, residuals[0]);
  }
  active.mix(1, fourth, square, residuals[1]);
  for (const int i : {0, 1}) {
    subtract_forces(i, residuals[i]);
    for (const Index slot : op.space().layout().dirichlet)
      residuals[i][slot] = 0;
    op.space().distribute_constraints(residuals[i], &active);
  }
  residuals[2] = op.apply(fourth, &active);
  visit(1. / 12, {std::exchange(fourth, {}), residuals[2], &active});
  return {time_integrand(norms, residuals), offset_norm};
}

double QuinticSpline::time_integrand(const Norms &norms,
                                     const std::array<Vector, 3> &residuals) const {
  const auto products = [&](int i, int j) {
    return norms.products(Norm::l2, residuals[i], residuals[j], &knot.active);
  };
  const Products first_two = products(0, 1), outer = products(0, 2), last_two = products(1, 2);
  const Rule &rule = gauss(4);
  double sum = 0;
  for (std::size_t i = 0; i < rule.points.size(); ++i) {
    auto [a, b, c] = lidstone(rule.points[i]);
    c *= grid.step * grid.step;
    const double square = a * a * first_two.xx + b * b * first_two.yy + c * c * outer.yy +
                          2 * (a * b * first_two.xy + a * c * outer.xy + b * c * last_two.xy);
    sum += 2 * rule.weights[i] * std::sqrt(std::max(square, 0.));
  }
  return sum;
}

Stencil QuinticSpline::source_at(double fraction) const {
  const std::array earlier = lidstone(1 - fraction), later = lidstone(fraction);
  return grid.at(knot.time, {earlier[1], earlier[0] - 2 * earlier[1] + later[1],
                             later[0] - 2 * later[1] + earlier[1], later[1], 0});
}

} // namespace leapwave

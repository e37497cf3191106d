#pragma once

#include <leapwave/space/spline.h>

namespace leapwave {

/// Leapfrog's spline has the control points Uⁿ, so S = U + Δt²/6 G, S′ = V̄ and S″ = G.
class CubicSpline final : public Spline {
public:
  using Spline::Spline;

  const Vector &slope() const override { return knot.velocity; }
  double slope_distance(const Norms &) const override { return 0; }
  void forget_slope() override {}

  Applied value(double time_step) override {
    const double factor = offset_factor(time_step);
    if (!applied_displacement)
      applied_displacement = knot.applied_displacement();
    return {{knot.displacement(), factor, knot.acceleration},
            {*applied_displacement, factor, offset().applied.first},
            &knot.active};
  }
  Applied offset() override {
    if (!applied_acceleration)
      applied_acceleration = knot.op->apply(knot.acceleration, &knot.active);
    return {knot.acceleration, *applied_acceleration, &knot.active};
  }
  double offset_factor(double time_step) const override { return time_step * time_step / 6; }

  /// τ = ∫₀¹ ‖L + z Δt²/6 A G‖ dz. The integrand is convex, so the trapezoid rule lies above it.
  TimeTerms use_up(const Norms &norms, const CurvatureVisitor &visit) override {
    const Applied curvature = offset();
    const CurvatureNorms known = visit(1, curvature);
    const double weight = offset_factor(knot.time_step);
    if (!knot.local_step_defect)
      return {weight / 2 * known.applied, known.energy};
    constexpr int n_panels = 8;
    const Products products =
        norms.products(Norm::l2, *knot.local_step_defect, curvature.applied.first, &knot.active);
    double sum = 0;
    for (int i = 0; i <= n_panels; ++i)
      sum += (i % n_panels == 0 ? 0.5 : 1) * norm_of_sum(products, 1, weight * i / n_panels);
    return {sum / n_panels, known.energy};
  }

  Stencil source_at(double fraction) const override {
    return {{knot.time - knot.time_step, 1 - fraction}, {knot.time, fraction}};
  }
  const Rule &data_rule() const override { return rule_of_a_step(); }

private:
  std::optional<Vector> applied_displacement, applied_acceleration;
};

} // namespace leapwave

#pragma once

#include <leapwave/space/operator.h>
#include <leapwave/space/spline.h>

namespace leapwave {

/// Leapfrog's spline, whose control points are the Uⁿ: S = U + Δt²/6 G, S′ = V̄ and S″ = G.
class CubicSpline final : public Spline {
public:
  CubicSpline(const Instant &knot, const Operator &op)
      : Spline(knot), applied_acceleration(op.apply(knot.acceleration, &knot.extent)) {}

  Applied offset() override { return {knot.acceleration, applied_acceleration, &knot.extent}; }
  double offset_factor(double time_step) const override { return time_step * time_step / 6; }
  const Vector &slope() const override { return knot.velocity; }
  std::vector<std::pair<double, Applied>> curvatures() override { return {{1, offset()}}; }

  /// τ = ∫₀¹ ‖L + z Δt²/6 A G‖ dz. The integrand is convex, so the trapezoid rule lies above it.
  double time_integrand(const Norms &norms, const CurvatureNorms &known) override {
    const double weight = offset_factor(knot.time_step);
    if (!knot.filter_defect)
      return weight / 2 * known.applied;
    constexpr int n_panels = 8;
    const Products products =
        norms.products(Norm::l2, *knot.filter_defect, applied_acceleration, &knot.extent);
    double sum = 0;
    for (int i = 0; i <= n_panels; ++i)
      sum += (i % n_panels == 0 ? 0.5 : 1) * norm_of_sum(products, 1, weight * i / n_panels);
    return sum / n_panels;
  }

  double offset_norm(const Norms &, const CurvatureNorms &known) const override {
    return known.energy;
  }

  double slope_distance(const Norms &) const override { return 0; }

  Stencil source_at(double fraction) const override {
    return {{knot.time - knot.time_step, 1 - fraction}, {knot.time, fraction}};
  }
  const Rule &data_rule() const override { return rule_of_a_step(); }

  void keep_only_slope() override { applied_acceleration = Vector(); }

private:
  Vector applied_acceleration;
};

} // namespace leapwave

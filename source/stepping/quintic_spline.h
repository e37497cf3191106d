#pragma once

#include <leapwave/space/operator.h>
#include <leapwave/space/spline.h>

namespace leapwave {

/// The spline of order 4. docs/method.md gives its values at a knot.
class QuinticSpline final : public Spline {
public:
  /// The time differences δ⁴U, δ⁶U and δ⁴V̄.
  struct Differences {
    Vector d2, d3, e2;
  };
  /// Subtracts F and adds the damping, for 0, or does so with their second differences, for 1.
  using SubtractForces = std::function<void(int n_differences, Vector &)>;

  QuinticSpline(const Instant &knot, const Operator &op, const TimeGrid &grid,
                Differences differences, SubtractForces subtract_forces);

  Applied offset() override { return applied(shift); }
  double offset_factor(double time_step) const override { return std::pow(time_step, 4); }
  const Vector &slope() const override { return first_derivative; }
  std::vector<std::pair<double, Applied>> curvatures() override;
  double time_integrand(const Norms &norms, const CurvatureNorms &known) override;
  double offset_norm(const Norms &norms, const CurvatureNorms &known) const override;
  double slope_distance(const Norms &norms) const override;
  Stencil source_at(double fraction) const override;
  const Rule &data_rule() const override { return gauss(4); }
  void keep_only_slope() override;

private:
  struct Pair {
    Vector x, applied;
    bool is_applied = false;
  };
  /// Forms A x at first use, as these vectors are most of a run's peak memory.
  Applied applied(Pair &pair);

  const Operator &op;
  TimeGrid grid;
  SubtractForces subtract_forces;
  Vector first_derivative;
  /// (S − U)/Δt⁴, S″ and Δt² S⁗
  Pair shift, second, fourth;
};

} // namespace leapwave

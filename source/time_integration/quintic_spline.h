#pragma once

#include <leapwave/space/spline.h>

namespace leapwave {

/// docs/method.md gives the knot values of this spline of order 4.
class QuinticSpline final : public Spline {
public:
  /// The time differences are δ⁴U, δ⁶U and δ⁴V̄.
  struct Differences {
    Vector d2, d3, e2;
  };
  /// Subtracts F and adds the damping, for 0, or does so with their second differences, for 1.
  using SubtractForces = std::function<void(int n_differences, Vector &)>;

  QuinticSpline(const StepSolution &knot, const TimeGrid &grid, Differences differences,
                SubtractForces subtract_forces);

  const Vector &slope() const override;
  double slope_distance(const Norms &norms) const override;
  void forget_slope() override { first_derivative = Vector(); }
  Applied value(double time_step) override;
  Applied offset() override;
  double offset_factor(double time_step) const override { return std::pow(time_step, 4); }
  TimeTerms use_up(const Norms &norms, const CurvatureVisitor &visit) override;
  Stencil source_at(double fraction) const override;
  const Rule &data_rule() const override { return gauss(4); }

private:
  Vector scaled_offset(double factor) const;
  Applied hold(Vector x);
  double time_integrand(const Norms &norms, const std::array<Vector, 3> &residuals) const;

  TimeGrid grid;
  SubtractForces subtract_forces;
  /// These hold S′, δ⁴U and Δt² S⁗.
  Vector first_derivative, d2, fourth;
  /// Keeps the last result of offset(), or of value() with its Δt.
  struct Held {
    Vector x, applied;
    std::optional<double> time_step;
  } held;
};

} // namespace leapwave

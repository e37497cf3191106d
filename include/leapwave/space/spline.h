#pragma once

#include <leapwave/space/instant.h>
#include <leapwave/space/stencil.h>

namespace leapwave {

/// X with A X.
struct Applied {
  Combination x, applied;
  /// Both are zero outside it; may be null.
  const Extent *extent = nullptr;
};

/// The B-spline S in time through a scheme's steps, at one of its knots. The sharp bound needs
/// nothing else of a scheme. The instant must outlive it, and what takes norms is collective.
class Spline {
public:
  explicit Spline(const Instant &knot) : knot(knot) {}
  virtual ~Spline() = default;

  /// S = U + offset_factor(Δt) · offset, where the offset hardly depends on Δt.
  virtual Applied offset() = 0;
  virtual double offset_factor(double time_step) const = 0;
  Applied value(double time_step) {
    const double factor = offset_factor(time_step);
    return {{knot.displacement(), factor, offset().x.first},
            {knot.applied_displacement, factor, offset().applied.first},
            &knot.extent};
  }
  /// S′
  virtual const Vector &slope() const = 0;

  /// S″ and the higher even derivatives, each with the weight of its E in the space part.
  virtual std::vector<std::pair<double, Applied>> curvatures() = 0;

  /// ‖S″‖_A and ‖A S″‖, which the functional finds at no cost.
  struct CurvatureNorms {
    double energy, applied;
  };
  /// τ, the integrand of the time part. It follows curvatures(), and may use those up.
  virtual double time_integrand(const Norms &norms, const CurvatureNorms &known) = 0;
  /// ‖offset‖_A
  virtual double offset_norm(const Norms &norms, const CurvatureNorms &known) const = 0;

  /// ‖S′ − v‖
  virtual double slope_distance(const Norms &norms) const = 0;

  /// What stands for the source at this fraction of the step that ends at the knot.
  virtual Stencil source_at(double fraction) const = 0;
  /// For the data part over a step.
  virtual const Rule &data_rule() const = 0;

  /// Frees all vectors but the slope.
  virtual void keep_only_slope() = 0;

  const Instant &knot;
};

} // namespace leapwave

#pragma once

#include <leapwave/space/instant.h>
#include <leapwave/space/stencil.h>

#include <functional>

namespace leapwave {

/// X with A X.
struct Applied {
  Combination x, applied;
  /// Both are zero outside it; may be null.
  const Extent *extent = nullptr;
};

/// The B-spline S in time through a scheme's steps, at one of its knots. The sharp bound needs
/// nothing else of a scheme. The instant must outlive it, and the calls are collective.
///
/// Its vectors set a run's peak memory, so it forms each when it is asked for. The least is held
/// in the order slope(), forget_slope(), value(), use_up().
class Spline {
public:
  explicit Spline(const Instant &knot) : knot(knot) {}
  virtual ~Spline() = default;

  /// S′
  virtual const Vector &slope() const = 0;
  /// ‖S′ − v‖
  virtual double slope_distance(const Norms &norms) const = 0;
  virtual void forget_slope() = 0;

  /// S = U + offset_factor(Δt) · offset, where the offset hardly depends on Δt. What value() or
  /// offset() returns holds until the next call of either.
  virtual Applied value(double time_step) = 0;
  virtual Applied offset() = 0;
  virtual double offset_factor(double time_step) const = 0;

  /// ‖X‖_A and ‖A X‖, which the functional finds at no cost.
  struct CurvatureNorms {
    double energy, applied;
  };
  /// Takes S″ and then each higher even derivative, with the weight of its E in the space part.
  using CurvatureVisitor = std::function<CurvatureNorms(double weight, const Applied &)>;
  struct TimeTerms {
    /// τ, the integrand of the time part, and ‖offset‖_A.
    double integrand, offset_norm;
  };
  /// No vector can be asked for afterwards.
  virtual TimeTerms use_up(const Norms &norms, const CurvatureVisitor &visit) = 0;

  /// What stands for the source at this fraction of the step that ends at the knot.
  virtual Stencil source_at(double fraction) const = 0;
  /// For the data part over a step.
  virtual const Rule &data_rule() const = 0;

  const Instant &knot;
};

} // namespace leapwave

#pragma once

#include <leapwave/space/stencil.h>
#include <leapwave/space/step_solution.h>

namespace leapwave {

/// Pairs X with A X.
struct Applied {
  Combination x, applied;
  /// Both are zero outside these ranges, which may be null.
  const ActiveRanges *active = nullptr;
};

/// Evaluates the B-spline S through the time steps at one knot, which is all that the sharp bound
/// needs. The step solution must outlive it, and the calls are collective.
///
/// Its vectors set a run's peak memory, so it forms each on demand. The order slope(),
/// forget_slope(), value(), use_up() holds the fewest.
class Spline {
public:
  explicit Spline(const StepSolution &knot) : knot(knot) {}
  virtual ~Spline() = default;

  /// Returns S′.
  virtual const Vector &slope() const = 0;
  /// Returns ‖S′ − v‖.
  virtual double slope_distance(const Norms &norms) const = 0;
  virtual void forget_slope() = 0;

  /// S = U + offset_factor(Δt) · offset, where the offset hardly depends on Δt. What value() or
  /// offset() returns holds until the next call of either.
  virtual Applied value(double time_step) = 0;
  virtual Applied offset() = 0;
  virtual double offset_factor(double time_step) const = 0;

  /// The elliptic estimator finds ‖X‖_A and ‖A X‖ at no cost.
  struct CurvatureNorms {
    double energy, applied;
  };
  /// Takes S″ and then each higher even derivative, with the weight of its E in the space part.
  using CurvatureVisitor = std::function<CurvatureNorms(double weight, const Applied &)>;
  struct TimeTerms {
    /// These are the time part's integrand τ and ‖offset‖_A.
    double integrand, offset_norm;
  };
  /// No vector can be asked for afterwards.
  virtual TimeTerms use_up(const Norms &norms, const CurvatureVisitor &visit) = 0;

  /// Returns the source's stencil at this fraction of the step before the knot.
  virtual Stencil source_at(double fraction) const = 0;
  virtual const Rule &data_rule() const = 0;

  const StepSolution &knot;
};

} // namespace leapwave

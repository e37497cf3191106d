#pragma once

#include <leapwave/estimation/reconstruction.h>
#include <leapwave/estimation/residual.h>

namespace leapwave {

/// The elliptic functional E on one mesh. It builds what it needs at first use. Collective.
class Functionals {
public:
  explicit Functionals(const Space &space);

  /// Each role's last solution is the start of its next solve.
  enum class Role { displacement, spline, velocity, staggered_velocity, acceleration, jerk };

  struct Value {
    /// As the published bound takes E, and as the sharp one does.
    double published, sharp;
    /// ‖X‖_A, ‖X‖ and ‖W‖
    double energy_norm, l2_norm, applied_norm;
  };

  /// E(X; Z), for W = A X.
  Value measure(const Combination &x, const Combination &w, Norm norm, Role role);
  void forget_solutions() { solutions.clear(); }

  bool reconstructs() const;
  const ResidualEstimator &residual();
  const Reconstruction &reconstruction();

  const Space &space;
  const Norms norms;

private:
  std::optional<ResidualEstimator> estimator;
  std::optional<Reconstruction> solves;
  std::map<Role, Vector> solutions;
};

} // namespace leapwave

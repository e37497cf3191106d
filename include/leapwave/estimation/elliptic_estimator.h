#pragma once

#include <leapwave/estimation/plug_in.h>
#include <leapwave/estimation/reconstruction.h>
#include <leapwave/estimation/residual.h>
#include <leapwave/space/spline.h>

namespace leapwave {

struct EstimatorChoice {
  FunctionalKind kind = FunctionalKind::residual;
  /// A plug-in gives the residual's face term with `kelly`, and else all of E.
  PlugIn plug_in{};
};

/// Evaluates E on a mesh for bounds, marking and snapshots alike. It builds what it needs at first
/// use. All calls are collective.
class EllipticEstimator {
public:
  /// `stretch` multiplies each cell's h, and may be empty.
  EllipticEstimator(const Operator &op, CellMarks left_out, EstimatorChoice choice,
                    std::vector<double> stretch = {});

  /// Each role's last solution is the start of its next solve.
  enum class Role { displacement, spline, velocity, staggered_velocity, acceleration, jerk };

  struct Value {
    /// The published and the sharp bound scale E differently.
    double published, sharp;
    /// The norms are ‖X‖_A, ‖X‖ and ‖W‖.
    double energy_norm, l2_norm, applied_norm;

    double norm(Norm kind) const { return kind == Norm::energy ? energy_norm : l2_norm; }
  };

  /// Returns E(X; Z).
  Value measure(const Applied &function, Norm norm, Role role);
  /// Splits the sharp E² among the cells. The residual stands in for a reconstruction.
  std::vector<double> cell_squares(const Vector &x, const Vector &applied, Norm norm);
  /// Returns ‖R X − formula‖.
  double distance(const Applied &function, const Formula &formula, double time, Norm norm);
  /// Reconstructs ‖𝒜⁻¹W‖. If no DoF is held, that function has the given mean.
  double norm_of_inverse(const Vector &w, Norm norm,
                         const std::function<RigidMotions::Mean()> &mean);

  /// Sets up a plug-in at once, which may refuse the problem.
  void check();
  void forget_solutions() { solutions.clear(); }
  bool reconstructs() const { return choice.kind == FunctionalKind::reconstruction; }

  const Operator &op;
  const Norms norms;
  const EstimatorChoice choice;

private:
  Value measure_as_given(const Applied &function, Norm norm, Role role);
  /// Extrapolates W to nodes with Dirichlet values.
  Vector continued(Vector applied) const;
  ResidualEstimator &residual();
  Reconstruction &reconstruction();
  bool plugs_in_all() const { return choice.plug_in && choice.kind != FunctionalKind::kelly; }
  std::vector<double> plugged_squares(const Vector &x, const Vector &w, Norm norm);

  std::vector<double> stretch;
  std::optional<ResidualEstimator> estimator;
  std::optional<Reconstruction> solves;
  CellEstimator plugged;
  std::map<Role, Vector> solutions;
};

} // namespace leapwave

#pragma once

#include <leapwave/estimation/plug_in.h>
#include <leapwave/estimation/reconstruction.h>
#include <leapwave/estimation/residual.h>
#include <leapwave/space/spline.h>

#include <map>

namespace leapwave {

struct FunctionalChoice {
  FunctionalKind kind = FunctionalKind::residual;
  /// With `kelly` it gives the residual's face term, and else all of E. May be empty.
  PlugIn plug_in{};
};

/// The one door to the elliptic functional E on a mesh, for bounds, marking and snapshots alike. It
/// builds what it needs at first use. All calls are collective.
class Functionals {
public:
  /// `stretch` multiplies each cell's h; empty for none.
  Functionals(const Operator &op, CellMarks left_out, FunctionalChoice choice,
              std::vector<double> stretch = {});

  /// Each role's last solution is the start of its next solve.
  enum class Role { displacement, spline, velocity, staggered_velocity, acceleration, jerk };

  struct Value {
    /// As the published bound takes E, and as the sharp one does.
    double published, sharp;
    /// ‖X‖_A, ‖X‖ and ‖W‖
    double energy_norm, l2_norm, applied_norm;

    double norm(Norm kind) const { return kind == Norm::energy ? energy_norm : l2_norm; }
  };

  /// E(X; Z)
  Value measure(const Applied &function, Norm norm, Role role);
  /// Each cell's share of the square of the sharp E. The residual stands in for a reconstruction.
  std::vector<double> cell_squares(const Vector &x, const Vector &applied, Norm norm);
  /// ‖R X − formula‖
  double distance(const Applied &function, const Formula &formula, double time, Norm norm);
  /// ‖𝒜⁻¹W‖ by reconstruction. If no DoF is held, that function has the given mean.
  double norm_of_inverse(const Vector &w, Norm norm,
                         const std::function<RigidMotions::Mean()> &mean);

  /// Sets up a plug-in at once, which may refuse the problem.
  void check();
  void forget_solutions() { solutions.clear(); }
  bool reconstructs() const { return choice.kind == FunctionalKind::reconstruction; }

  const Operator &op;
  const Norms norms;
  const FunctionalChoice choice;

private:
  Value measure_as_given(const Applied &function, Norm norm, Role role);
  /// W as the functionals take it.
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

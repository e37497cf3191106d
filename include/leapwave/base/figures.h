#pragma once

#include <optional>
#include <string>
#include <vector>

namespace leapwave {

/// True errors. Each needs its exact formula.
struct Errors {
  std::optional<double> displacement, displacement_l2, velocity, staggered_velocity;
};

/// The paper's bounds and their parts. α, ϑ, δ, μ and ζ are integrated over time.
struct PublishedBound {
  double displacement = 0, velocity = 0, initial = 0, epsilon0 = 0, epsilon1 = 0, zeta = 0;
  double alpha0 = 0, alpha1 = 0, theta0 = 0, theta1 = 0, delta = 0, mu0 = 0, mu1 = 0, mu2 = 0;
};

/// The sharp bounds: the five accumulated parts, plus a term of the moment for each bound.
struct SharpBound {
  double displacement = 0, velocity = 0;
  double initial = 0, space = 0, time = 0, data = 0, mesh_change = 0;
  /// E(S; A) + ‖S − U‖_A and E(S′; L²) + ‖S′ − v‖.
  double elliptic_displacement = 0, elliptic_velocity = 0;
};

/// The error as a second, better solution shows it.
struct Measured {
  /// The distances to the companion, in the norms of Errors.
  std::optional<double> displacement, velocity;
  /// The true displacement error should lie between these. They are estimates.
  std::optional<double> lower, upper;
  /// The largest misfit of any receiver. The history has none.
  std::optional<double> traces;
  /// What Strategy = traces was to keep that within.
  std::optional<double> tolerance{};
};

/// The state of a run at one evaluation. Errors, energy, ε and the elliptic terms are those of the
/// moment; bounds are the largest so far.
struct HistoryRow {
  long step = 0;
  double time = 0, time_step = 0;
  long dofs = 0, cells = 0;
  int time_levels = 1, finest_level = 0;
  long mesh_changes = 0, repeated_slabs = 0;
  double energy = 0;
  Errors error;
  std::optional<PublishedBound> published;
  std::optional<SharpBound> sharp;
  /// The distances are those of the moment, and the bracket is of the largest error so far.
  Measured measured{};
};

/// What summary.json holds. Errors, ε and the elliptic terms are maxima over the run.
struct Summary {
  /// "running", "completed", "failed" or "interrupted"; `message` says why it failed.
  std::string status = "running", message;
  int dimension = 0, degree = 0, ranks = 1;
  long steps = 0;
  /// The time reached, and the last Δt.
  double time = 0, time_step = 0;
  long mesh_changes = 0, repeated_slabs = 0;
  std::optional<double> resumed_from, tolerance;
  int time_levels = 1;
  struct Dofs {
    long max = 0;
    double mean = 0;
  } dofs;
  double dof_updates = 0;
  struct Energy {
    double initial = 0, final = 0, max = 0;
  } energy;
  Errors error;
  std::optional<PublishedBound> published;
  std::optional<SharpBound> sharp;
  /// Each reason why the figures are estimates. They are bounds only if there is none.
  std::vector<std::string> caveats;
  struct Seconds {
    double total = 0, setup = 0, stepping = 0, estimation = 0, mesh_change = 0, output = 0;
    /// The share of `estimation` that went into comparing with the exact solution.
    double true_errors = 0;
  } seconds;
  /// Doubts about the set-up, each as it was printed.
  std::vector<std::string> warnings;

  /// In time: 2 or 4.
  int order = 2;
  Measured measured{};
};

} // namespace leapwave

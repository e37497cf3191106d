#pragma once

#include <leapwave/base/communicator.h>
#include <leapwave/estimation/elliptic_estimator.h>
#include <leapwave/mesh/placement.h>
#include <leapwave/solver/observer.h>
#include <leapwave/time_integration/discretization.h>
#include <leapwave/time_integration/dissipation.h>
#include <leapwave/time_integration/frequencies.h>

namespace leapwave {

struct PlacedShot;

/// One solution steps with these on one mesh. They do not depend on the shot.
struct StepOperators {
  Discretization discretization;
  std::shared_ptr<const Dissipation> dissipation;
  /// So many of these steps make one of the run's.
  int n_substeps = 1;
};

/// A set-up holds the mesh, the medium, the operator and the time levels, and solves any number of
/// shots with them. All calls are collective on its communicator.
class Setup {
public:
  /// The mesh's grading, Δt and the PML are made for the shot `design`. `estimator` is a program's
  /// own, or empty. A base mesh that would not fit into memory throws an InputError.
  Setup(MPI_Comm communicator, const SolverSettings &given, const CoarseMesh &imported,
        const Shot &design, PlugIn estimator = {})
      : Setup(parallel::Scope(communicator), given, imported, design, std::move(estimator)) {}

  /// Runs a shot to its end, or to the status "interrupted". It writes no file and prints nothing,
  /// which is left to the observers. It throws an InputError before the first step, and a RunError
  /// from then on.
  Summary solve(const PlacedShot &shot, const RunOptions &options = {});

  /// Checks a shot's formulas, and returns its solutions on the first mesh with the initial data.
  std::shared_ptr<Solutions> start(const PlacedShot &shot, bool keeps_the_mesh,
                                   bool with_lead_in = true);

  StepOperators step_operators(const Discretization &own, int n_substeps = 1) const {
    return {own, std::make_shared<Dissipation>(*own.op, sponge, layer), n_substeps};
  }
  /// Returns the run's own operators, and then the companion's on the same mesh if it has one.
  std::vector<StepOperators> operators_for(const Discretization &discretization) const;
  /// Returns them on a planned mesh, with the Δt of the run's start.
  std::vector<StepOperators> first_operators(const MeshPlan &plan) const;

  const Geometry &geometry() const { return base.geometry(); }

  const MPI_Comm communicator;
  const BaseMesh base;
  /// These are as given, except that the Dirichlet value fades out in a PML.
  const SolverSettings settings;
  const Shot design;
  const Medium medium;
  const Sponge sponge;
  const Frequencies frequencies;
  const PmlProfile layer;
  const Discretizer discretize;
  const EstimatorChoice functional;

private:
  Setup(const parallel::Scope &, const SolverSettings &given, const CoarseMesh &imported,
        const Shot &design, PlugIn estimator);

  /// A mesh that never changes keeps its operators from one shot to the next.
  std::vector<StepOperators> kept_operators;
};

/// This is a shot with its sources and receivers located in a set-up. Both must outlive it.
struct PlacedShot {
  /// A point outside the mesh throws an InputError.
  PlacedShot(const Setup &setup, const Shot &given);

  const Setup &setup;
  const SolverSettings &settings = setup.settings;
  const Shot &given;
  const Sources sources;
  const std::vector<Location> receivers;
  const Frequencies frequencies;
  const double onset = onset_time(settings, given);
  const AdaptationSettings adaptation = settings.for_adaptation(given);
};

/// Collective. Returns the box, generated mesh or file that the settings name.
CoarseMesh import_on_all_ranks(const SolverSettings &settings);

} // namespace leapwave

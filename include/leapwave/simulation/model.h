#pragma once

#include <leapwave/estimation/functionals.h>
#include <leapwave/mesh/matched_layer.h>
#include <leapwave/mesh/placement.h>
#include <leapwave/stepping/discretization.h>
#include <leapwave/stepping/frequencies.h>

namespace leapwave {

/// How the companion is computed: by the best scheme, whichever the run itself has.
struct CompanionMethod {
  CompanionMethod(const Parameters &of_run, const Discretizer &like);
  CompanionMethod(const CompanionMethod &) = delete;

  const Parameters parameters;
  const Discretizer discretize;
};

/// Owns what stays the same through a run, and must outlive it. Only this folder knows the whole;
/// code in any other is handed the parts that it needs.
struct Model {
  /// Collective. Throws an InputError if the base mesh would not fit into memory, or if a source or
  /// receiver lies outside it. `estimator` is a program's own, or empty.
  Model(const Parameters &given, const CoarseMesh &imported, PlugIn estimator = {});

  const Geometry &geometry() const { return base.geometry(); }

  const BaseMesh base;
  /// As given, but that the Dirichlet value fades out in a matched layer.
  const Parameters parameters;
  const Medium medium;
  const Sponge sponge;
  const Sources sources;
  const std::vector<Location> receivers;
  const Frequencies frequencies;
  const LayerProfile layer;
  const Discretizer discretize;
  const FunctionalChoice functional;
  /// Null if the run has none.
  const std::unique_ptr<const CompanionMethod> companion;
};

/// Collective. The box, generator or file of the Geometry section.
CoarseMesh import_on_all_ranks(const Parameters &parameters);

} // namespace leapwave

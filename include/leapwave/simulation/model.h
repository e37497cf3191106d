#pragma once

#include <leapwave/estimation/functionals.h>
#include <leapwave/mesh/placement.h>
#include <leapwave/stepping/discretization.h>
#include <leapwave/stepping/frequencies.h>

namespace leapwave {

/// How one of a run's solutions is computed.
struct Method {
  int degree = 0;
  /// So many of its steps make one of the run's.
  int n_substeps = 1;
};

/// Owns what stays the same through a run, and must outlive it. Only this folder knows the whole;
/// code in any other is handed the parts that it needs.
struct Model {
  /// Collective. Throws an InputError if the base mesh would not fit into memory, or if a source or
  /// receiver lies outside it. `estimator` is a program's own, or empty.
  Model(const Parameters &parameters, const CoarseMesh &imported, PlugIn estimator = {});

  const Geometry &geometry() const { return base.geometry(); }

  const Parameters &parameters;
  const BaseMesh base;
  const Medium medium;
  const Sponge sponge;
  const Sources sources;
  const std::vector<Location> receivers;
  const Frequencies frequencies;
  const Discretizer discretize;
  const FunctionalChoice functional;
  /// The first is the one that the run reports, and its step is the run's.
  std::vector<Method> methods;
};

/// Collective. The box, generator or file of the Geometry section.
CoarseMesh import_on_all_ranks(const Parameters &parameters);

} // namespace leapwave

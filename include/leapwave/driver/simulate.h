#pragma once

#include <leapwave/estimation/plug_in.h>
#include <leapwave/import/coarse_mesh.h>
#include <leapwave/input/parameters.h>
#include <leapwave/output/console.h>
#include <leapwave/solver/observer.h>

namespace leapwave {

struct Hooks {
  /// The program's observers come before those that print and write.
  RunOptions run{};
  /// This takes the place of the Geometry section's shape.
  const CoarseMesh *mesh = nullptr;
  /// This takes the place of the residual estimator.
  PlugIn estimator{};
  /// The measured misfit leaves out the marked receivers.
  std::vector<bool> unjudged_receivers{};
};

/// Collective. Solves a case into its output directory, and throws as Setup::solve() does.
Summary simulate(const Parameters &parameters, bool resume, Console &console,
                 const Hooks &hooks = {});

/// Collective. Checks all input and prints the overview, without writing a file.
void validate(const Parameters &parameters, Console &console);

/// The program leapwave. Returns its exit status.
int run_program(int argc, char **argv);

} // namespace leapwave

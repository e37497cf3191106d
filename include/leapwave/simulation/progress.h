#pragma once

#include <leapwave/adaptation/controller.h>
#include <leapwave/estimation/caveats.h>
#include <leapwave/estimation/published_bound.h>
#include <leapwave/estimation/sharp_bound.h>
#include <leapwave/output/results.h>

namespace leapwave {

/// All of a run's state but the mesh and the solution. It is the same on all ranks.
struct Progress {
  explicit Progress(const Parameters &parameters);

  bool has_begun = false;
  Clock clock;
  SharpAccount sharp;
  PublishedAccount published;
  /// The companion's own figure, and the time up to which its integrals reach.
  struct Companion {
    SharpAccount sharp;
    double integrated_time = 0;
  } companion;
  ControlState control;
  Findings findings;

  /// The counts, errors, energies and timings; the rest is filled in when it is written.
  Summary summary;
  double dof_steps = 0;
  /// The most that the initial data and the sources let ‖V‖ be.
  double explained_norm = 0;

  /// The steps up to which the time integrals reach, and of the last row of the history.
  long integrated_step = 0, recorded_step = -1;
  double integrated_time = 0;
  long next_evaluation = 0, next_change = 0, next_checkpoint = 0;
  /// All snapshots up to this time are written.
  double snapshots_until = -HUGE_VAL;
  /// Of the results before the first step.
  ResultsMark origin;

  /// For a checkpoint. A name that is absent keeps its value, so that later versions can add some.
  std::map<std::string, double> numbers() const;
  void restore(const std::map<std::string, double> &numbers);
};

} // namespace leapwave

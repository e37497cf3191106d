#pragma once

#include <leapwave/adaptation/heading.h>
#include <leapwave/estimation/estimator.h>
#include <leapwave/space/instant.h>

namespace leapwave {

/// What the solution at one time says about the mesh and the time step that it needs.
struct Survey {
  std::shared_ptr<const Mesh> mesh;
  int degree = 0;

  /// Squared indicators for each cell: of the error that the solution's shape has at any moment,
  /// of the rate at which error is added, and of that rate's share from the source formula.
  std::vector<double> shape, growth, source;
  /// The share of those squares that a wave of the local frequency explains, and so carries along.
  /// The rest belongs to a singularity, which stays.
  std::vector<float> travelling;
  /// For each cell, its diameter over its least wave speed, and its greatest wave speed.
  std::vector<float> crossing_times, speeds;
  bool medium_is_uniform = false;
  /// Empty unless it is, as waves may otherwise turn anywhere, and for a solid, whose waves
  /// convert.
  std::vector<Flow> flows;

  /// The roots of the sums of `shape`, and of `growth` with `source`.
  double total_shape = 0, total_growth = 0;
  /// N and ω
  double norm = 0, frequency = 0;
  /// The rates of the time part, and of the data part's share that is due to Δt, over Δt to the
  /// order.
  double time_coefficient = 0, source_coefficient = 0;
};

/// Collective. The source formula is looked at up to the time `until`, and never
/// beyond the run's `end`.
Survey take_survey(Estimator &estimator, const Instant &now, double until, double end);

/// Collective. Of the source formula alone over the whole run, with its largest norm as N.
Survey survey_source(Estimator &estimator, const Parameters::Time &time);

/// The time part's rate over Δt to the order, given what it would be at order 2.
double time_coefficient_at(int order, double at_order_2, double frequency);

/// ‖u − I u‖_A / ‖u‖_A for a wave with this phase ωh/c across a cell.
double relative_interpolation_error(int degree, double phase);

} // namespace leapwave

#pragma once

#include <leapwave/adaptation/energy_flux.h>
#include <leapwave/estimation/estimator.h>

namespace leapwave {

struct ErrorIndicators {
  std::shared_ptr<const Mesh> mesh;
  int degree = 0;

  /// Each cell has squared indicators of the error of shape at any moment, of the rate at which
  /// error is added, and of the source formula's share of that rate.
  std::vector<double> shape, growth, source;
  /// A wave of the local frequency carries this share along. The rest stays at a singularity.
  std::vector<float> travelling;
  /// Each cell has its diameter over its least wave speed, and its greatest wave speed.
  std::vector<float> crossing_times, speeds;
  bool medium_is_uniform = false;
  /// Only a uniform scalar medium has these, as waves may otherwise turn or convert anywhere.
  std::vector<EnergyFlux> flows;

  /// The totals are the roots of the sums of `shape`, and of `growth` with `source`.
  double total_shape = 0, total_growth = 0;
  /// These are N and ω.
  double norm = 0, frequency = 0;
  /// Times Δt to the order, these give the rates of the time part and of Δt's share of the data
  /// part.
  double time_coefficient = 0, source_coefficient = 0;
};

/// Collective. Samples the source formula up to `until`, and never beyond the run's `end`.
ErrorIndicators compute_indicators(Estimator &estimator, const StepSolution &now, double until,
                                   double end);

/// Collective. Covers the source formula alone over the whole run, with its largest norm as N.
ErrorIndicators source_indicators(Estimator &estimator, const TimeSettings &time);

/// Converts the time part's coefficient from order 2 to `order`.
double time_coefficient_at(int order, double at_order_2, double frequency);

/// Returns ‖u − I u‖_A / ‖u‖_A for a wave with the phase ωh/c across a cell.
double relative_interpolation_error(int degree, double phase);

} // namespace leapwave

#pragma once

#include <leapwave/output/console.h>
#include <leapwave/simulation/hooks.h>
#include <leapwave/simulation/model.h>

/// Warnings of set-ups that run, but hardly as their user meant. All calls are collective.
namespace leapwave {

/// Begins a run's warnings with those from reading its files.
void warn_of_the_input(const Model &model, Console &console);

/// Of where sources and receivers lie, and of what the mesh or Δt cannot resolve.
void warn_of_the_set_up(const Model &model, const Discretization &discretization, Console &console);

void warn_of_ringing(const Parameters &parameters, const Discretization &discretization,
                     Console &console);

/// What is abrupt among the wavelets and Dirichlet values and how to smooth it; else empty.
std::string abrupt_data(const Model &model);
/// Throws an InputError if the data jump by so much that no mesh can meet the Tolerance.
void refuse_jumps_beyond_the_tolerance(const Model &model);

/// At the end: of a figure that stems from waves far above the solution's own frequencies.
void warn_of_unresolved_frequencies(const Model &model, const SharpBound &figure, const Moment &end,
                                    Console &console);

/// Of a companion that is no measure any more.
void warn_if_far_apart(const Summary &summary, Console &console);

/// The nodes in a wavelength, in the cell that has the fewest.
struct Resolution {
  double n_points;
  std::string text;
};
Resolution resolution_at(const Space &space, double frequency);

} // namespace leapwave

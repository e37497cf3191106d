#pragma once

#include <leapwave/output/console.h>
#include <leapwave/simulation/model.h>

/// Warnings of set-ups that run, but hardly as their user meant. All calls are collective.
namespace leapwave {

/// Begins a run's warnings with those from reading its files.
void warn_of_the_input(const Model &model, Console &console);

/// Of where sources and receivers lie, and of what the mesh or Δt cannot resolve.
void warn_of_the_set_up(const Model &model, const Discretization &discretization, Console &console);

void warn_of_ringing(const Parameters &parameters, const Discretization &discretization,
                     Console &console);

/// The nodes in a wavelength, in the cell that has the fewest.
struct Resolution {
  double n_points;
  std::string text;
};
Resolution resolution_at(const Space &space, double frequency);

} // namespace leapwave

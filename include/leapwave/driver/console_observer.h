#pragma once

#include <leapwave/input/parameters.h>
#include <leapwave/output/console.h>
#include <leapwave/solver/solution.h>

namespace leapwave {

/// Collective. Prints the mesh's size, the speeds, Δt with what limits it, the time levels, the
/// points per wavelength, and how each `auto` was settled.
void print_overview(const Parameters &parameters, const Solution &solution, Console &console);

struct ProgressBar : Observer {
  explicit ProgressBar(Console &console) : console(console) {}
  void on_step(const Moment &moment) override;

  Console &console;
};

/// This observer also prints a run's overview and warnings, and adds the warnings to its summary.
class ConsoleObserver final : public ProgressBar {
public:
  ConsoleObserver(const Parameters &parameters, Console &console)
      : ProgressBar(console), parameters(parameters) {}

  void on_start(const Moment &moment, bool has_begun) override;
  void on_mesh_change(const Moment &moment) override;
  void on_note(const std::string &text) override { console.line(text); }
  void on_completion(const Moment &moment) override;
  void on_summary(Summary &summary) override;

private:
  const Parameters &parameters;
};

// These warn of cases that run, but hardly as their user meant. All calls are collective.

/// Begins a run's warnings with those from reading its files.
void warn_of_the_input(const Parameters &parameters, const PlacedShot &shot, Console &console);

/// Warns of where sources and receivers lie, and of what the mesh or Δt cannot resolve.
void warn_of_the_set_up(const Parameters &parameters, const PlacedShot &shot,
                        const Discretization &discretization, Console &console);
void warn_of_ringing(const Parameters &parameters, const Discretization &discretization,
                     Console &console);

/// Some cell has only so many nodes in a wavelength.
struct Resolution {
  double n_points;
  std::string text;
};
Resolution resolution_at(const Space &space, double frequency);

} // namespace leapwave

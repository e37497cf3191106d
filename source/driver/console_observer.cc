#include <leapwave/driver/console_observer.h>

#include <leapwave/solver/error_postprocessor.h>

namespace leapwave {

void ConsoleObserver::on_start(const Moment &moment, bool has_begun) {
  if (!has_begun)
    print_overview(parameters, moment.solution, console);
  warn_of_the_set_up(parameters, moment.solution.shot, moment.solution.discretization(), console);
}

void ProgressBar::on_step(const Moment &moment) {
  const double time = moment.clock.time(), start = moment.solution.shot.settings.time.start;
  if (moment.clock.step > 0)
    console.progress((time - start) / (moment.clock.end - start), time,
                     moment.solution.space().n_dofs(), moment.dof_updates,
                     moment.solution.integrator.active_share(),
                     moment.solution.space().dimension());
}

void ConsoleObserver::on_mesh_change(const Moment &moment) {
  warn_of_ringing(parameters, moment.solution.discretization(), console);
}

void ConsoleObserver::on_completion(const Moment &end) {
  const SharpBound &bound = end.errors.sharp_total();
  // For a wave of the frequency Ω, E(G; L²) is at most about Ω E(U; A).
  constexpr double margin = 3, notable_share = 0.1, negligible = 1e-3;
  if (!(bound.space > notable_share * bound.displacement))
    return;
  const Norms &norms = end.solution.estimator.norms();
  const StepSolution &now = end.errors.step_solution(end.solution);
  const double size = now.energy_norm(norms);
  if (!(size > 0) || bound.displacement < negligible * size)
    return;
  const double omega = std::max(2 * std::numbers::pi * end.solution.shot.frequencies.highest(),
                                std::hypot(norms.norm(Norm::l2, now.applied_displacement()),
                                           norms.norm(Norm::energy, now.velocity)) /
                                    size);
  const double duration = end.clock.time() - parameters.time.start;
  if (bound.space > margin * std::max(omega * duration, 1.) * bound.elliptic_displacement)
    console.warning(
        "unresolved frequencies dominate the error estimate, so it may be far above the error and "
        "need not fall under refinement. Smooth what is abrupt in the data, or measure the error "
        "with Error estimation/Companion.");
}

void ConsoleObserver::on_summary(Summary &summary) {
  // A wave that is out of phase by this much is hardly nearer to the truth in the companion.
  constexpr double too_far = 0.3;
  const Measured &measured = summary.measured;
  if (summary.status == "completed" &&
      (measured.displacement.value_or(0) > too_far * std::sqrt(2 * summary.energy.max) ||
       measured.traces.value_or(0) > too_far))
    console.warning(
        "the run and its companion are too far apart for the measured error to mean more "
        "than that it is large. Refine the mesh, or raise the Degree.");
  summary.warnings = console.warnings();
}

} // namespace leapwave

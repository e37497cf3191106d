#include <leapwave/adaptation/noise_filter.h>
#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/simulation/first_mesh.h>
#include <leapwave/simulation/stopwatch.h>
#include <leapwave/simulation/strategies.h>

namespace leapwave {
namespace {

/// The present solution without its noise, which is what the next mesh gets, and what it needs.
struct Outlook {
  std::optional<Instant> clean;
  Survey survey;
};

/// What removing the noise may cost: a third of the next slab's share of what is left.
double noise_allowance(const Run &run) {
  const ControlState &control = run.progress.control;
  const double left =
      run.parameters.mesh_change.tolerance * control.norm() - accumulated(run.progress.sharp.total);
  return left * std::min(0.1, control.duration / (run.clock().end - run.clock().time()) / 3);
}

Outlook look_ahead(Run &run, double duration) {
  const Stopwatch watch(run.seconds().mesh_change);
  const double time = run.clock().time();
  Instant clean = run.slab().observe_without_noise(time, run.progress.control.stable_step,
                                                   noise_allowance(run));
  Survey survey =
      take_survey(run.slab().estimator, clean, std::min(time + duration, run.clock().end));
  return {std::move(clean), std::move(survey)};
}

bool is_within_budget(Run &run, SlabController &controller) {
  const Stopwatch watch(run.seconds().estimation);
  const double norm = run.instant().energy_norm(run.slab().estimator.norms());
  run.progress.control.largest_norm = std::max(run.progress.control.largest_norm, norm);
  run.progress.summary.energy.max = std::max(run.progress.summary.energy.max, norm * norm / 2);
  return controller.accepts(run.sharp_now());
}

void enter_slab(Run &run, std::optional<Discretization> discretization, const Outlook &outlook) {
  if (run.progress.has_begun) {
    if (discretization)
      run.change_to(std::move(*discretization),
                    [&](Slab &next, const Slab &old, const MeshPair &pair) {
                      next.start_from(old, *outlook.clean, pair);
                      // The transfer makes noise too, at the new mesh's own frequencies.
                      remove_noise(next.discretization, next.leapfrog, run.clock().time(),
                                   run.progress.control.stable_step, noise_allowance(run));
                    });
    return;
  }
  const Stopwatch watch(run.seconds().setup);
  auto slab = std::make_shared<Slab>(std::move(*discretization));
  slab->start_from_initial_data();
  remove_noise(slab->discretization, slab->leapfrog, run.clock().time(),
               run.progress.control.stable_step, noise_allowance(run));
  run.enter(std::move(slab));
  run.begin();
}

/// Returns false as soon as the slab overspends or a stop is requested. The row of its last step is
/// left to the next slab, which may have another mesh.
bool attempt_slab(Run &run, SlabController &controller, long n_steps) {
  const long last = std::min(run.clock().step + n_steps, run.clock().last_step);
  const long longest_stride = std::max(1L, n_steps / 2);
  bool is_fine = is_within_budget(run, controller);
  run.record(true, longest_stride);
  while (is_fine && run.clock().step < last) {
    run.step(run.clock().step + 1 == last);
    if (run.clock().step == last || run.evaluation_is_due())
      is_fine = is_within_budget(run, controller);
    if (run.clock().step < last || run.clock().finished() || !is_fine)
      run.record(false, longest_stride);
    is_fine = is_fine && !(run.stop_is_requested() && run.clock().step < last);
  }
  return is_fine;
}

/// Runs one slab, as often as it takes. `outlook` is of the present state, if there is one, and
/// then of the slab's end.
void run_slab(Run &run, std::optional<Outlook> &outlook) {
  const Run::Saved start = run.save();
  const bool is_first = !run.progress.has_begun;
  SlabController controller(run.domain, run.progress.control, run.clock(), run.progress.sharp.total,
                            is_first ? nullptr : &start.slab->discretization);
  double step = run.clock().time_step;
  if (is_first) {
    const Stopwatch watch(run.seconds().setup);
    Reconnaissance reconnaissance(run.domain, run.progress);
    outlook = {{}, reconnaissance.survey_initial_data(controller)};
    step = run.parameters.time.step > 0 ? run.parameters.time.step : reconnaissance.time_step();
  } else if (!outlook) {
    outlook = look_ahead(run, run.progress.control.duration);
  }
  for (const ControlState learnt = run.progress.control;;) {
    SlabPlan plan;
    {
      const Stopwatch watch(is_first ? run.seconds().setup : run.seconds().mesh_change);
      plan = controller.plan(outlook->survey, step);
    }
    enter_slab(run, std::move(plan.discretization), *outlook);
    if (attempt_slab(run, controller, plan.n_steps))
      break;
    if (run.stop_is_requested()) {
      run.go_back_to(start);
      run.progress.control = is_first ? start.progress.control : learnt;
      run.checkpoint_if_due();
    }
    const Stopwatch watch(run.seconds().mesh_change);
    controller.tighten(look_ahead(run, 0).survey, run.clock().time());
    run.console.line(concat("The slab from t = ", start.progress.clock.time(), " overspent with ",
                            run.slab().space().n_dofs(), " DoFs, and runs again."));
    ++run.progress.summary.repeated_slabs;
    run.go_back_to(start);
  }
  if (run.clock().finished())
    return;
  outlook.reset();
  outlook = look_ahead(run, run.progress.control.duration);
  controller.learn(outlook->survey);
}

/// The pilot run foresaw more energy than came, so the run has spent more than it may.
void start_again(Run &run) {
  Run::Saved origin{Progress(run.parameters), nullptr, {}, {}, run.progress.origin};
  origin.progress.origin = run.progress.origin;
  run.progress.control = {.expected_norm = 0.95 * run.progress.control.largest_norm,
                          .expected_frequency = run.progress.control.expected_frequency};
  ++run.progress.summary.repeated_slabs;
  // No checkpoint may point to rows that are gone.
  run.progress.has_begun = false;
  origin.progress.control = run.progress.control;
  run.recorder->write_checkpoint(nullptr, origin.progress);
  run.go_back_to(origin);
}

bool meets_tolerance(const Run &run) {
  const SharpBound &bound = run.progress.sharp.total;
  const ControlState &control = run.progress.control;
  return control.expected_norm <= control.largest_norm ||
         std::max(bound.displacement, bound.velocity) <=
             run.parameters.mesh_change.tolerance * control.largest_norm;
}

} // namespace

void check_tolerance_settings(const Parameters &parameters) {
  if (parameters.estimation.functional == FunctionalKind::off)
    parameters.refuse("Error estimation/Functional",
                      "Strategy = tolerance needs an estimate. Choose residual or reconstruction.");
  if (parameters.mesh_change.transfer == TransferKind::staggered && parameters.time.step == 0)
    parameters.refuse("Mesh change/Transfer",
                      "Strategy = tolerance changes the time step, which this transfer cannot. "
                      "Choose elliptic, or set Time/Step.");
}

void meet_tolerance(Run &run) {
  try {
    if (!run.progress.has_begun && run.progress.control.expected_norm == 0) {
      const Stopwatch watch(run.seconds().setup);
      Reconnaissance(run.domain, run.progress).run_pilot();
    }
    constexpr int most_passes = 3;
    for (int pass = 1;; ++pass) {
      for (std::optional<Outlook> outlook; !run.progress.has_begun || !run.clock().finished();) {
        run_slab(run, outlook);
        run.checkpoint_if_due();
      }
      if (meets_tolerance(run))
        return;
      if (pass == most_passes)
        throw RunError("The tolerance is out of reach: the solution's energy norm, to which it "
                       "refers, falls each time the mesh is refined. Raise the Tolerance, or start "
                       "from a finer base mesh.");
      run.console.line("The wave has less energy than foreseen, so the run starts again.");
      start_again(run);
    }
  } catch (const TooManyCells &error) {
    throw RunError(concat("The tolerance ", run.parameters.mesh_change.tolerance,
                          " is out of reach at t = ", run.clock().time(),
                          ": it needs too many cells. ", error.what(), " Or raise the Tolerance."));
  }
}

} // namespace leapwave

#include <leapwave/adaptation/noise_filter.h>
#include <leapwave/base/errors.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/simulation/doubts.h>
#include <leapwave/simulation/first_mesh.h>
#include <leapwave/simulation/handover.h>
#include <leapwave/simulation/stopwatch.h>
#include <leapwave/simulation/strategies.h>

namespace leapwave {
namespace {

/// The present solutions without their noise, which is what the next mesh gets, and what they need.
struct Outlook {
  std::vector<State> clean;
  Survey survey;
};

struct ToleranceStrategy {
  const Model &model;
  Progress &progress;
  TimeLoop &loop;
  Console &console;
  const Parameters &parameters = model.parameters;
  const Clock &clock = progress.clock;
  ControlState &control = progress.control;
  Summary::Seconds &seconds = progress.summary.seconds;

  std::vector<State> clean_states(Solutions &solutions) const {
    // Removing the noise may cost a third of the next slab's share of what is left. It is one of
    // several changes even if the slab is long.
    constexpr double share_of_the_slab = 1. / 3, most_share = 0.1;
    const double left =
        parameters.mesh_change.tolerance * control.norm() - accumulated(progress.sharp.total);
    const double allowance = left * std::min(most_share, share_of_the_slab * control.duration /
                                                             (clock.end - clock.time()));
    // The companion is to be that much better than the run.
    constexpr double companion_share = 0.03;
    std::vector<State> states;
    for (Solution &solution : solutions)

      states.push_back(without_noise(solution.scheme, solution.scheme.observe(clock.time()),
                                     control.stable_step / solution.n_substeps,
                                     states.empty() ? allowance : companion_share * allowance));
    return states;
  }

  Outlook look_ahead(double duration) {
    const Stopwatch watch(seconds.mesh_change);
    const double time = clock.time();
    Solution &main = loop.solutions().main();
    std::vector<State> clean = clean_states(loop.solutions());
    Scheme probe(main.discretization(), &main.drive);
    probe.start(time, clean[0]);
    return {std::move(clean),
            take_survey(main.surveyor(), probe.observe(time), std::min(time + duration, clock.end),
                        parameters.time.end)};
  }

  bool is_within_budget(SlabController &controller) {
    const Stopwatch watch(seconds.estimation);
    const Moment now = loop.moment();
    const double norm = now.books.instant(now.solution).energy_norm(now.solution.estimator.norms());
    control.largest_norm = std::max(control.largest_norm, norm);
    progress.summary.energy.max = std::max(progress.summary.energy.max, norm * norm / 2);
    return controller.accepts(now.books.sharp_now(now.solution));
  }

  /// Each returns the slab's number of steps.
  long enter_first_slab(SlabController &controller, const MeshPlan &plan) {
    const SlabSteps steps = controller.plan_steps(std::make_shared<Mesh>(plan), model.discretize);
    auto solutions = std::make_shared<Solutions>(model, *steps.discretization);
    solutions->start_from_initial_data(model);
    solutions->start(clock.time(), clean_states(*solutions));
    loop.enter(std::move(solutions));
    loop.begin();
    return steps.n_steps;
  }

  long enter_later_slab(SlabController &controller, const std::optional<MeshPlan> &plan,
                        const Outlook &outlook) {
    Handover handover(loop.solutions(), clock.time(), plan ? &*plan : nullptr, parameters,
                      outlook.clean);
    const SlabSteps steps = controller.plan_steps(handover.mesh(), model.discretize);
    if (steps.discretization) {
      auto next = std::make_shared<Solutions>(model, *steps.discretization);
      handover.start(*next);
      // The transfer makes noise too, at the new mesh's own frequencies.
      next->start(clock.time(), clean_states(*next));
      loop.change_to(std::move(next));
    }
    return steps.n_steps;
  }

  long enter_slab(SlabController &controller, std::optional<Outlook> &outlook, double step) {
    if (!controller.needs_survey())
      return controller.keep_plan();
    if (!outlook)
      outlook = look_ahead(foresight(parameters, control, clock));
    const Stopwatch watch(progress.has_begun ? seconds.mesh_change : seconds.setup);
    const std::optional<MeshPlan> plan = controller.plan_mesh(outlook->survey, step);
    return progress.has_begun ? enter_later_slab(controller, plan, *outlook)
                              : enter_first_slab(controller, *plan);
  }

  /// Returns false as soon as the slab overspends or a stop is requested. The row of its last step
  /// is left to the next slab, which may have another mesh.
  bool attempt_slab(SlabController &controller, long n_steps) {
    const long last = std::min(clock.step + n_steps, clock.last_step);
    const long longest_stride = std::max(1L, n_steps / 2);
    bool is_fine = is_within_budget(controller);
    const auto record = [&](bool wants_row) {
      loop.record(wants_row, longest_stride);
      // The slab's end is evaluated anyway, and stands in for a step shortly before it.
      if (long &next = progress.next_evaluation;
          parameters.estimation.stride == 0 && next < last &&
          3 * (last - next) < 2 * (next - progress.recorded_step))
        next = last;
    };
    record(true);
    while (is_fine && clock.step < last) {
      loop.step(clock.step + 1 == last);
      if (clock.step == last || loop.moment().books.evaluation_is_due())
        is_fine = is_within_budget(controller);
      if (clock.step < last || clock.finished() || !is_fine)
        record(false);
      is_fine = is_fine && !(loop.stop_is_requested() && clock.step < last);
    }
    return is_fine;
  }

  /// Runs one slab, as often as it takes. `outlook` is of the present state, if there is one, and
  /// then of the slab's end.
  void run_slab(std::optional<Outlook> &outlook) {
    const TimeLoop::Saved start = loop.save();
    const bool is_first = !progress.has_begun;
    SlabController controller(parameters, model.base, model.medium, model.sources, control, clock,
                              progress.sharp.total,
                              is_first ? nullptr : &start.solutions->main().discretization());
    double step = clock.time_step;
    if (is_first) {
      const Stopwatch watch(seconds.setup);
      Reconnaissance reconnaissance(model, clock, control);
      outlook = {{}, reconnaissance.survey_initial_data(controller)};
      step = parameters.time.step > 0 ? parameters.time.step : reconnaissance.time_step();
    }

    int n_refusals = 0;
    for (const ControlState learnt = control;
         !attempt_slab(controller, enter_slab(controller, outlook, step));) {
      if (loop.stop_is_requested()) {
        loop.go_back_to(start);
        control = is_first ? start.progress.control : learnt;
        loop.checkpoint_if_due();
      }
      const Stopwatch watch(seconds.mesh_change);
      // With abrupt data each further attempt would cost several times the last, and gain little.
      constexpr int most_refusals_if_abrupt = 4;
      if (const std::string text = abrupt_data(model);
          ++n_refusals > most_refusals_if_abrupt && !text.empty())
        throw RunError(concat("The tolerance ", parameters.mesh_change.tolerance,
                              " is out of reach at t = ", clock.time(), ", as ", text));
      controller.tighten(look_ahead(0).survey, clock.time());
      console.line(concat("The slab from t = ", start.progress.clock.time(), " overspent with ",
                          loop.solutions().main().space().n_dofs(), " DoFs, and runs again."));
      ++progress.summary.repeated_slabs;
      loop.go_back_to(start);
    }

    if (clock.finished())
      return;
    outlook.reset();
    if (!controller.finish())
      return;
    outlook = look_ahead(foresight(parameters, control, clock));
    controller.learn(outlook->survey);
  }

  /// The pilot run foresaw more energy than came, so the run has spent more than it may.
  void start_again() {
    // The next pass has other meshes, and may find a little less again.
    constexpr double safety = 0.95;
    control = {.expected_norm = safety * control.largest_norm,
               .expected_frequency = control.expected_frequency};
    ++progress.summary.repeated_slabs;
    loop.go_back_to_the_start();
  }

  bool meets_tolerance() const {
    const SharpBound &bound = progress.sharp.total;
    return control.expected_norm <= control.largest_norm ||
           std::max(bound.displacement, bound.velocity) <=
               parameters.mesh_change.tolerance * control.largest_norm;
  }

  void run() {
    if (!progress.has_begun && control.expected_norm == 0) {
      const Stopwatch watch(seconds.setup);
      Reconnaissance(model, clock, control).run_pilot();
    }
    constexpr int most_passes = 3;
    for (int pass = 1;; ++pass) {
      for (std::optional<Outlook> outlook; !progress.has_begun || !clock.finished();) {
        run_slab(outlook);
        loop.checkpoint_if_due();
      }
      if (meets_tolerance())
        return;
      if (pass == most_passes)
        throw RunError("The tolerance is out of reach: the solution's energy norm, to which it "
                       "refers, falls each time the mesh is refined. Raise the Tolerance, or start "
                       "from a finer base mesh.");
      console.line("The wave has less energy than foreseen, so the run starts again.");
      start_again();
    }
  }
};

} // namespace

void check_tolerance_settings(const Model &model) {
  const Parameters &parameters = model.parameters;
  refuse_jumps_beyond_the_tolerance(model);
  if (parameters.estimation.functional == FunctionalKind::off)
    parameters.refuse("Error estimation/Functional",
                      "Strategy = tolerance needs an estimate. Choose residual or reconstruction.");
  if (parameters.mesh_change.transfer == TransferKind::staggered && parameters.time.step == 0)
    parameters.refuse("Mesh change/Transfer",
                      "Strategy = tolerance changes the time step, which this transfer cannot. "
                      "Choose elliptic, or set Time/Step.");
}

void meet_tolerance(const Model &model, Progress &progress, TimeLoop &loop, Console &console) {
  try {
    ToleranceStrategy{model, progress, loop, console}.run();
  } catch (const TooManyCells &error) {
    throw RunError(concat("The tolerance ", model.parameters.mesh_change.tolerance,
                          " is out of reach at t = ", progress.clock.time(),
                          ": it needs too many cells. ", error.what(), " Or raise the Tolerance."));
  }
}

} // namespace leapwave

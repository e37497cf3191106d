#include <leapwave/adaptation/noise_filter.h>
#include <leapwave/base/format.h>
#include <leapwave/base/parallel.h>
#include <leapwave/solver/initial_refinement.h>
#include <leapwave/solver/state_transfer.h>
#include <leapwave/solver/strategies.h>

namespace leapwave {
namespace {

/// The next mesh gets the present solutions without their noise, and is planned by their
/// indicators.
struct Forecast {
  std::vector<State> clean;
  ErrorIndicators indicators;
};

struct ToleranceStrategy final : MeshStrategy {
  explicit ToleranceStrategy(const PlacedShot &shot) : shot(shot) {}

  const PlacedShot &shot;
  const SolverSettings &settings = shot.settings;
  TimeLoop *loop = nullptr;
  ControlState control;

  double expected_norm() const override { return control.expected_norm; }
  void serialize(StateArchive &archive) override {
    if (!archive.is_checkpoint)
      return;
    archive("control.expected_norm", control.expected_norm);
    archive("control.expected_frequency", control.expected_frequency);
    archive("control.largest_norm", control.largest_norm);
    archive("control.shape_gain", control.shape_gain);
    archive("control.growth_gain", control.growth_gain);
    archive("control.time_coefficient", control.time_coefficient);
    archive("control.duration", control.duration);
    archive("control.stable_step", control.stable_step);
    archive("control.mesh_lasts", control.mesh_lasts);
    archive("control.planned_amount", control.planned_amount);
    archive("control.planned_shape", control.planned_shape);
    archive("control.planned_growth", control.planned_growth);
    archive("control.highest_elliptic", control.highest_elliptic);
  }

  const Clock &clock() const { return loop->clock(); }

  std::vector<State> clean_states(Solutions &solutions) const {
    // Removing the noise may cost a third of the next slab's share of what is left. It is one of
    // several changes even if the slab is long.
    constexpr double share_of_the_slab = 1. / 3, most_share = 0.1;
    const double left =
        settings.mesh_change.tolerance * control.norm() - accumulated(loop->errors().sharp_total());
    const double allowance = left * std::min(most_share, share_of_the_slab * control.duration /
                                                             (clock().end - clock().time()));
    // The companion is to be that much better than the run.
    constexpr double companion_share = 0.03;
    std::vector<State> states;
    for (Solution &solution : solutions)
      states.push_back(without_noise(solution.integrator,
                                     solution.integrator.observe(clock().time()),
                                     control.stable_step / solution.n_substeps,
                                     states.empty() ? allowance : companion_share * allowance));
    return states;
  }

  Forecast look_ahead(double duration) {
    const Stopwatch watch(loop->seconds().mesh_change);
    const double time = clock().time();
    Solution &main = loop->solutions().main();
    std::vector<State> clean = clean_states(loop->solutions());
    TimeIntegrator probe(main.discretization(), &main.source_terms, main.dissipation.get());
    probe.start(time, clean[0]);
    return {std::move(clean),
            compute_indicators(main.marking_estimator(), probe.observe(time),
                               std::min(time + duration, clock().end), settings.time.end)};
  }

  bool is_within_budget(SlabController &controller) {
    const Stopwatch watch(loop->seconds().estimation);
    Solution &main = loop->solutions().main();
    control.largest_norm = std::max(control.largest_norm, loop->errors().energy_norm(main));
    return controller.accepts(loop->errors().sharp_now(main));
  }

  /// These three return the slab's number of steps.
  long enter_first_slab(SlabController &controller, const MeshPlan &plan) {
    const SlabSteps steps =
        controller.plan_steps(std::make_shared<Mesh>(plan), shot.setup.discretize);
    auto solutions = std::make_shared<Solutions>(shot, *steps.discretization);
    solutions->start_from_initial_data();
    solutions->start(clock().time(), clean_states(*solutions));
    loop->enter(std::move(solutions));
    loop->begin();
    return steps.n_steps;
  }

  long enter_later_slab(SlabController &controller, const std::optional<MeshPlan> &plan,
                        const Forecast &forecast) {
    StateTransfer state_transfer(loop->solutions(), clock().time(), plan ? &*plan : nullptr,
                                 forecast.clean);
    const SlabSteps steps = controller.plan_steps(state_transfer.mesh(), shot.setup.discretize);
    if (steps.discretization) {
      std::shared_ptr<Solutions> next = state_transfer.finish(*steps.discretization);
      // The transfer makes noise too, at the new mesh's own frequencies.
      next->start(clock().time(), clean_states(*next));
      loop->change_to(std::move(next));
    }
    return steps.n_steps;
  }

  long enter_slab(SlabController &controller, std::optional<Forecast> &forecast, double step) {
    if (!controller.needs_indicators())
      return controller.keep_plan();
    if (!forecast)
      forecast = look_ahead(look_ahead_time(shot.adaptation, control, clock()));
    const Stopwatch watch(loop->has_begun() ? loop->seconds().mesh_change : loop->seconds().setup);
    const std::optional<MeshPlan> plan = controller.plan_mesh(forecast->indicators, step);
    return loop->has_begun() ? enter_later_slab(controller, plan, *forecast)
                             : enter_first_slab(controller, *plan);
  }

  /// Returns false as soon as the slab overspends or a stop is requested. The row of its last step
  /// is left to the next slab, which may have another mesh.
  bool attempt_slab(SlabController &controller, long n_steps) {
    const long last = std::min(clock().step + n_steps, clock().last_step);
    const long longest_stride = std::max(1L, n_steps / 2);
    bool is_fine = is_within_budget(controller);
    const auto record = [&](bool wants_row) {
      loop->end_step(wants_row, longest_stride);
      loop->errors().merge_evaluation_with(last);
    };
    record(true);
    while (is_fine && clock().step < last) {
      loop->step(clock().step + 1 == last);
      if (clock().step == last || loop->errors().evaluation_is_due())
        is_fine = is_within_budget(controller);
      if (clock().step < last || clock().finished() || !is_fine)
        record(false);
      is_fine = is_fine && !(loop->stop_is_requested() && clock().step < last);
    }
    return is_fine;
  }

  /// Runs one slab, as often as it takes. `outlook` is of the present state, if there is one, and
  /// then of the slab's end.
  void run_slab(std::optional<Forecast> &forecast) {
    const TimeLoop::Saved start = loop->save();
    const ControlState control_at_start = control;
    const double start_time = clock().time();
    const bool is_first = !loop->has_begun();
    SlabController controller(shot.adaptation, shot.setup.base, shot.setup.medium, shot.sources,
                              control, clock(), loop->errors().sharp_total(),
                              is_first ? nullptr : &start.solutions->main().discretization());
    double step = clock().time_step;
    if (is_first) {
      const Stopwatch watch(loop->seconds().setup);
      InitialRefinement refinement(shot, clock(), control);
      forecast = {{}, refinement.initial_indicators(controller)};
      step = settings.time.step > 0 ? settings.time.step : refinement.time_step();
    }

    int n_refusals = 0;
    for (const ControlState learnt = control;
         !attempt_slab(controller, enter_slab(controller, forecast, step));) {
      if (loop->stop_is_requested()) {
        loop->go_back_to(start);
        control = is_first ? control_at_start : learnt;
        loop->checkpoint_if_due();
      }
      const Stopwatch watch(loop->seconds().mesh_change);
      // With abrupt data each further attempt would cost several times the last, and gain little.
      constexpr int most_refusals_if_abrupt = 4;
      if (const std::string text = abrupt_data(shot);
          ++n_refusals > most_refusals_if_abrupt && !text.empty())
        throw RunError(concat("The tolerance ", settings.mesh_change.tolerance,
                              " is out of reach at t = ", clock().time(), ", as ", text));
      controller.tighten(look_ahead(0).indicators, clock().time());
      loop->note(concat("The slab from t = ", start_time, " overspent with ",
                        loop->solutions().main().space().n_dofs(), " DoFs, and runs again."));
      loop->count_repeated_slab();
      loop->go_back_to(start);
    }

    if (clock().finished())
      return;
    forecast.reset();
    if (!controller.finish())
      return;
    forecast = look_ahead(look_ahead_time(shot.adaptation, control, clock()));
    controller.learn(forecast->indicators);
  }

  /// The pilot run foresaw more energy than came, so the run has spent more than it may.
  void start_again() {
    // The next pass has other meshes, and may find a little less again.
    constexpr double safety = 0.95;
    control = {.expected_norm = safety * control.largest_norm,
               .expected_frequency = control.expected_frequency};
    loop->count_repeated_slab();
    loop->go_back_to_the_start();
  }

  bool meets_tolerance() const {
    const SharpBound &bound = loop->errors().sharp_total();
    return control.expected_norm <= control.largest_norm ||
           std::max(bound.displacement, bound.velocity) <=
               settings.mesh_change.tolerance * control.largest_norm;
  }

  void run(TimeLoop &given) override {
    loop = &given;
    try {
      run_passes();
    } catch (const TooManyCells &error) {
      throw RunError(concat("The tolerance ", settings.mesh_change.tolerance,
                            " is out of reach at t = ", clock().time(),
                            ": it needs too many cells. ", error.what(),
                            " Or raise the Tolerance."));
    }
  }

  void run_passes() {
    if (!loop->has_begun() && control.expected_norm == 0) {
      const Stopwatch watch(loop->seconds().setup);
      InitialRefinement(shot, clock(), control).run_pilot();
    }
    constexpr int most_passes = 3;
    for (int pass = 1;; ++pass) {
      for (std::optional<Forecast> forecast; !loop->has_begun() || !clock().finished();) {
        run_slab(forecast);
        loop->checkpoint_if_due();
      }
      if (meets_tolerance())
        return;
      if (pass == most_passes)
        throw RunError("The tolerance is out of reach: the solution's energy norm, to which it "
                       "refers, falls each time the mesh is refined. Raise the Tolerance, or start "
                       "from a finer base mesh.");
      loop->note("The wave has less energy than foreseen, so the run starts again.");
      start_again();
    }
  }
};

} // namespace

void check_tolerance_settings(const PlacedShot &shot) {
  const SolverSettings &settings = shot.settings;
  refuse_jumps_beyond_the_tolerance(shot);
  if (settings.estimation.functional == FunctionalKind::off)
    settings.keys.refuse(
        "Error estimation/Functional",
        "Strategy = tolerance needs an estimate. Choose residual or reconstruction.");
  if (settings.mesh_change.transfer == TransferKind::staggered && settings.time.step == 0)
    settings.keys.refuse("Mesh change/Transfer",
                         "Strategy = tolerance changes the time step, which this transfer cannot. "
                         "Choose elliptic, or set Time/Step.");
}

std::unique_ptr<MeshStrategy> tolerance_strategy(const PlacedShot &shot) {
  return std::make_unique<ToleranceStrategy>(shot);
}

} // namespace leapwave

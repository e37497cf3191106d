#pragma once

#include <leapwave/base/stopwatch.h>
#include <leapwave/solver/reference_comparison.h>
#include <leapwave/solver/stability_check.h>

namespace leapwave {

class TimeLoop;

/// A strategy decides the meshes, and takes a run from its start or a checkpoint to its end.
class MeshStrategy {
public:
  virtual ~MeshStrategy() = default;
  virtual void run(TimeLoop &loop) = 0;
  virtual void serialize(StateArchive &archive) = 0;
  /// Returns the energy norm that the wave is foreseen to reach, or 0.
  virtual double expected_norm() const { return 0; }
};

/// Throws an InputError if the run would take too many of these steps.
void check_step_count(const KeyOrigins &keys, const Clock &clock, double time_step);

/// The time loop owns one run's clock and solutions. It makes the moves of which a strategy is
/// built, and tells the observers of each. All calls are collective.
class TimeLoop {
public:
  TimeLoop(const PlacedShot &shot, MeshStrategy &strategy, const RunOptions &options);

  /// Returns the checkpoint's solutions, or null if it is from before the first step.
  std::shared_ptr<Solutions> resume(const RunOptions::Restart &restart);
  Summary run(std::shared_ptr<Solutions> first);

  const Clock &clock() const { return time; }
  bool has_begun() const { return begun; }
  Solutions &solutions() { return *present; }
  ErrorPostprocessor &errors() { return own_errors; }
  Moment moment() { return {time, present->main(), *present, own_errors, dof_updates}; }
  Summary::Seconds &seconds() { return timings; }

  /// Makes solutions that have been started the present ones, and records nothing.
  void enter(std::shared_ptr<Solutions> solutions);
  /// Takes the initial parts of the bounds, and shows the observers the start.
  void begin();
  /// `may_end_slab` tells that a mesh change may follow the step.
  void step(bool may_end_slab);
  /// Goes on with the same wave on another mesh or with another Δt, and adds the change to the
  /// bounds. Those hold however the new solutions were started.
  void change_to(std::shared_ptr<Solutions> next);
  /// Ends the present step, with an evaluation if one is due or wanted.
  void end_step(bool wants_evaluation, long longest_stride = 1L << 60);
  void note(const std::string &text) { tell(&Observer::on_note, text); }

  bool stop_is_requested() const { return stop_requested; }
  /// If a stop was requested, the run ends with this checkpoint.
  void checkpoint_if_due();

  /// The run can return to the last point that it saved.
  struct Saved {
    NamedNumbers numbers;
    std::shared_ptr<Solutions> solutions;
    std::vector<State> states;
  };
  Saved save();
  void go_back_to(const Saved &saved);
  void go_back_to_the_start();
  void count_repeated_slab() { ++repeated_slabs; }

private:
  template <typename Event, typename... Arguments>
  void tell(Event event, Arguments &&...arguments) {
    const Stopwatch watch(timings.output);
    for (Observer *observer : options.observers)
      (observer->*event)(arguments...);
  }
  NamedNumbers serialize(StateArchive archive);
  void use(std::shared_ptr<Solutions> solutions);
  void fit_step_to_the_end();
  void check_health();
  void checkpoint();
  Summary report(const std::string &status, const std::string &message = {});
  void count_time();

  const PlacedShot &shot;
  const SolverSettings &settings = shot.settings;
  MeshStrategy &strategy;
  const RunOptions &options;

  Clock time = Clock::between(settings.time.start, settings.time.end);
  bool begun = false, stop_requested = false, checkpoint_is_overdue = false;
  long mesh_changes = 0, repeated_slabs = 0, next_checkpoint = 0;
  double dof_steps = 0, dof_updates = 0;
  std::optional<double> resumed_from;
  Summary::Seconds timings;
  double counted_until = Stopwatch::now() - options.seconds_before, last_checkpoint = counted_until;

  std::shared_ptr<Solutions> present;
  ErrorPostprocessor own_errors{shot, time, timings};
  ReferenceComparison comparison{shot, time, timings};
  StabilityCheck stability;
  NamedNumbers numbers_at_the_start;
};

} // namespace leapwave

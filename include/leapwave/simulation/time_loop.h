#pragma once

#include <leapwave/output/console.h>
#include <leapwave/simulation/bookkeeper.h>
#include <leapwave/simulation/hooks.h>
#include <leapwave/simulation/measurer.h>
#include <leapwave/simulation/recorder.h>
#include <leapwave/simulation/watchdog.h>

namespace leapwave {

/// A signal stopped the run, and a checkpoint is saved.
struct Interrupted {};

/// Throws an InputError if the run would take too many of these steps.
void check_step_count(const Parameters &parameters, const Clock &clock, double time_step);

/// Holds the present solutions, and makes the moves of which each mesh strategy is built. It only
/// puts the work of its parts in order. All calls are collective.
class TimeLoop {
public:
  /// The solutions are at the time of `progress`.
  TimeLoop(std::shared_ptr<Solutions> solutions, const Parameters &parameters, Progress &progress,
           Recorder &recorder, Console &console, const Hooks &hooks);

  Solutions &solutions() { return *present; }
  Moment moment() { return {clock, present->main(), books}; }

  /// Makes solutions that have been started the present ones, and records nothing.
  void enter(std::shared_ptr<Solutions> solutions);
  /// The initial parts of the bounds, and the first row of the traces.
  void begin();

  /// One time step. `may_end_slab` tells that a mesh change may follow it.
  void step(bool may_end_slab);

  /// Goes on with the same wave on another mesh or with another Δt, and adds the change to the
  /// bounds. Those hold however the new solutions were started.
  void change_to(std::shared_ptr<Solutions> next);

  /// Ends the present step: its row of the history if one is due or wanted, and its snapshot.
  void record(bool wants_row, long longest_stride = 1L << 60);

  bool stop_is_requested() const { return watchdog.stop_is_requested(); }
  /// Throws Interrupted after saving one, if a stop was requested.
  void checkpoint_if_due();
  void checkpoint();

  /// A moment to which the run can return.
  struct Saved {
    Progress progress;
    std::shared_ptr<Solutions> solutions;
    std::vector<State> states;
    Recorder::Mark mark;
  };
  Saved save();
  /// Keeps the timings, the work done and what the controller has learnt.
  void go_back_to(const Saved &saved);
  /// Likewise to before the first step, with a checkpoint that says so.
  void go_back_to_the_start();

private:
  void check_health();
  void watch();

  const Parameters &parameters;
  Progress &progress;
  const Clock &clock;
  Summary::Seconds &seconds;
  Recorder &recorder;
  Console &console;
  const std::function<void(const Moment &)> &watcher;

  std::shared_ptr<Solutions> present;
  Bookkeeper books;
  Measurer measurer;
  Watchdog watchdog;
};

} // namespace leapwave

#pragma once

#include <leapwave/base/figures.h>
#include <leapwave/mesh/cell_data.h>

#include <csignal>
#include <map>
#include <memory>

namespace leapwave {

class ErrorPostprocessor;
class Solutions;
struct Clock;
struct Solution;

/// Checkpoints store a run's scalar state by name, so that later versions can add to it.
using NamedNumbers = std::map<std::string, double>;

/// Each owner of run state lists it once, in serialize(). That serves saving and loading, both for
/// a checkpoint and for a slab that is repeated. The names are part of the checkpoint format.
struct StateArchive {
  /// What a run has learnt or spent outlives a repeated slab, and so goes only into checkpoints.
  bool is_checkpoint, is_loading;
  NamedNumbers numbers{};

  /// A name that is absent keeps its value.
  template <typename Number>
  void operator()(const std::string &name, Number &value) {
    if (!is_loading)
      numbers[name] = static_cast<double>(value);
    else if (numbers.contains(name))
      value = static_cast<Number>(numbers[name]);
  }
  void operator()(const std::string &name, std::optional<double> &value) {
    if (is_loading)
      value = numbers.contains(name) ? std::optional(numbers[name]) : std::nullopt;
    else if (value)
      numbers[name] = *value;
  }
};

/// Observers see a run at one of its steps through this.
struct Moment {
  const Clock &clock;
  Solution &solution;
  const Solutions &solutions;
  ErrorPostprocessor &errors;
  double dof_updates;
};

/// All results leave a run through its observers. Each is called on all ranks, in the order given.
class Observer {
public:
  virtual ~Observer() = default;

  /// The input has proved good. A run has begun already if it goes on from a checkpoint.
  virtual void on_start(const Moment &, bool /*has_begun*/) {}
  /// The run is at its start, or has just taken a step.
  virtual void on_step(const Moment &) {}
  virtual void on_mesh_change(const Moment &) {}
  virtual void on_evaluation(const HistoryRow &) {}
  /// Nothing more happens at this step.
  virtual void on_step_end(const Moment &) {}
  /// The run is about to fail with this message, to which the observer may add.
  virtual void on_instability(const Moment &, std::string & /*message*/) {}
  virtual void on_note(const std::string &) {}

  /// The run may return to the last point that it saved, or to its start.
  virtual void on_save() {}
  virtual void on_return(bool /*to_the_start*/) {}
  /// The solutions are null if the run has not begun.
  virtual void on_checkpoint(const Solutions *, const Clock &, const NamedNumbers &) {}
  virtual void serialize(StateArchive &) {}

  virtual void on_completion(const Moment &) {}
  /// The run takes no more steps, whatever the reason.
  virtual void on_stop(const Clock &) {}
  /// A summary follows the start, each checkpoint and the stop. Later observers see what is added.
  virtual void on_summary(Summary &) {}
};

/// This observer calls a function at the start and after each step.
struct StepCallback final : Observer {
  explicit StepCallback(std::function<void(const Moment &)> call) : call(std::move(call)) {}
  void on_step(const Moment &moment) override { call(moment); }

  std::function<void(const Moment &)> call;
};

/// Returns the levels that are wanted for the next mesh.
using MarkingRule = std::function<CellData(const Moment &)>;

struct RunOptions {
  std::vector<Observer *> observers{};
  /// A marking rule needs Strategy = prescribed.
  MarkingRule mark{};
  /// The run takes a checkpoint and stops soon after this turns nonzero on any rank.
  const volatile std::sig_atomic_t *stop = nullptr;
  /// Checkpoints lie so many steps apart, or for 0 some minutes.
  long checkpoint_interval = 0;
  /// The set-up has taken so long, which the summary counts.
  double seconds_before = 0;

  struct Restart {
    NamedNumbers numbers;
    std::function<std::shared_ptr<Solutions>(const Clock &)> solutions;
  };
  std::optional<Restart> restart{};
};

} // namespace leapwave

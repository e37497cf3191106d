#pragma once

#include <leapwave/base/figures.h>
#include <leapwave/output/verdict.h>

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace leapwave {

/// What the user sees while a run goes on. Only rank 0 prints, and nothing communicates.
class Console {
public:
  explicit Console(bool quiet, bool shows_pressure = false);
  ~Console();

  /// While one lives, only the progress is shown.
  class Hush {
  public:
    explicit Hush(Console &console) : console(console) { console.is_hushed = true; }
    ~Hush() { console.is_hushed = false; }
    Hush(const Hush &) = delete;

  private:
    Console &console;
  };

  void line(const std::string &text);
  /// Goes to standard error, with --quiet too, unless this run has given it already.
  void warning(const std::string &text);
  const std::vector<std::string> &warnings() const { return given_warnings; }
  /// Forgets the warnings of the run before.
  void begin_run() { given_warnings.clear(); }

  /// A bar on a terminal and an occasional plain line in a log. Cheap enough for every step.
  /// Where only a share of the cells is awake, it expects the wave to spread in all dimensions.
  void progress(double fraction, double time, long dofs, double dof_updates, double awake_share = 1,
                int dimension = 1);

  /// Errors, bounds or estimates, their largest parts, what would reduce them, and the caveats.
  void verdict(const Summary &summary);
  const output::FieldNames &field_names() const { return names; }

private:
  using Clock = std::chrono::steady_clock;
  struct Reading {
    Clock::time_point when;
    double fraction, dof_updates, radius;
  };

  void erase_bar();
  void print(const std::string &text);

  output::FieldNames names;
  bool quiet, is_root, on_terminal, bar_is_shown = false, is_hushed = false;
  /// The first call of progress() in this run, and the last that printed.
  std::optional<Reading> first, shown;
  std::vector<std::string> given_warnings;
};

} // namespace leapwave

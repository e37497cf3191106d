#pragma once

#include <leapwave/base/figures.h>
#include <leapwave/output/fields.h>

#include <chrono>
#include <filesystem>

namespace leapwave {

/// Only rank 0 prints, and nothing communicates.
class Console {
public:
  explicit Console(bool quiet, bool shows_pressure = false);
  ~Console();

  void line(const std::string &text);
  /// A run prints each warning once, to standard error, even with --quiet.
  void warning(const std::string &text);
  const std::vector<std::string> &warnings() const { return given_warnings; }
  void begin_run() { given_warnings.clear(); }

  /// Shows a bar on a terminal or an occasional line in a log, cheaply enough for every step. If
  /// only a share of the cells is active, it expects the wave to spread in all dimensions.
  void progress(double fraction, double time, long dofs, double dof_updates,
                double active_share = 1, int dimension = 1);

  void closing_report(const Summary &summary);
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
  bool quiet, is_root, on_terminal, bar_is_shown = false;
  /// The first call of progress() in this run, and the last that printed.
  std::optional<Reading> first, shown;
  std::vector<std::string> given_warnings;
};

} // namespace leapwave

#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace leapwave {

struct CommandLine {
  enum class Action { run, validate, help, version, print_parameters, print_reference };
  Action action = Action::run;
  std::filesystem::path case_file;
  /// --output adds "Output directory=…" to those of --set.
  std::vector<std::string> overrides;
  bool resume = false, quiet = false;
  /// Without --study the count is 0.
  int n_study_runs = 0;
};

/// Throws an InputError for an unknown flag or flags that do not go together.
CommandLine parse_command_line(int argc, const char *const *argv);

std::string help_text();

std::string parameter_reference();

} // namespace leapwave

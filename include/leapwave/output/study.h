#pragma once

#include <leapwave/output/console.h>

#include <map>

namespace leapwave {

/// Collective. Writes study.csv for runs that halve h one after another. With no runs, it finds out
/// early whether the file can be written.
void save_study(const std::vector<Summary> &runs, const std::filesystem::path &directory);

void print_study(const std::vector<Summary> &runs, Console &console);

struct EarlierRun {
  bool has_checkpoint = false;
  /// The identity is set if the checkpoint is sound and its run reached the end.
  std::optional<std::map<std::string, std::string>> finished_problem;
  /// It holds what a study shows, if summary.json says that the run was completed.
  std::optional<Summary> summary;
};

/// Collective.
EarlierRun find_earlier_run(const std::filesystem::path &directory);

} // namespace leapwave
